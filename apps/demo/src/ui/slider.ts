import { box, element } from './element.js';
import { createField, type Field, labelFor } from './fields.js';
import { digits } from './numbers.js';

export interface Slider extends Field<HTMLInputElement> {
  value: number;
}

/** Ten round steps to each power of ten, nearly even on a log scale. */
const STEPS = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8];

/** Round values from `least` to `most`. */
export function logStops(least: number, most: number): number[] {
  const stops = [];
  for (let power = Math.floor(Math.log10(least)); 10 ** power <= most; power++) {
    stops.push(...STEPS.map((step) => Number(`${step}e${power}`)));
  }
  return stops.filter((stop) => stop >= least && stop <= most);
}

export function slider(label: string, stops: readonly number[], hint?: string): Slider {
  const input = element('input', { type: 'range', min: 0, max: stops.length - 1 });
  const shown = element('output', { 'aria-hidden': 'true' });
  const value = (): number => stops[input.valueAsNumber];
  const announce = (): void => void (input.ariaValueText = shown.value = digits(value()));
  input.addEventListener('input', announce);
  return {
    ...createField([input], [box('spread', labelFor(input, label), shown), input], hint),
    get value() {
      return value();
    },
    set value(wanted) {
      input.valueAsNumber = stops.findLastIndex((stop) => stop <= wanted);
      announce();
    },
  };
}
