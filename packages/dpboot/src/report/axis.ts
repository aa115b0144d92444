import { clamp } from '@dpboot/numeric';
import { leadingPower, toPower } from '../wording/decimal.js';

/** Plots are placed in percentages, so that they fit any width and their type keeps its size. */
export interface Axis {
  readonly from: number;
  readonly to: number;
  /** Where a value lies, from 0 to 100. One beyond the axis is at its end. */
  place(value: number): number;
  readonly ticks: readonly Tick[];
}

interface Tick {
  readonly place: number;
  readonly label: string;
}

/** The part of the span that is left free at each end. */
const MARGIN = 0.06;
/** The digits that fit along the narrowest plot, and the gap between two labels. */
const [ROOM, GAP] = [40, 3];
const MOST_TICKS = 7;

/** An axis that holds every finite one of the values, with no margin below a `floor`. */
export function axisOver(values: readonly number[], floor = -Infinity): Axis {
  const finite = values.filter(Number.isFinite);
  const least = finite.reduce((a, b) => Math.min(a, b), finite[0] ?? 0);
  const most = finite.reduce((a, b) => Math.max(a, b), least);
  // Halves, since the span of two large values can overflow.
  const margin = 2 * MARGIN * (most / 2 - least / 2 || Math.abs(most) || 1);
  const from = Math.max(least - margin, floor, -Number.MAX_VALUE);
  const to = Math.min(most + margin, Number.MAX_VALUE);
  const place = (value: number): number =>
    Math.round(1e4 * clamp((value / 2 - from / 2) / (to / 2 - from / 2) || 0, 0, 1)) / 100;
  const ticks = roundNumbers(from, to).map((label) => ({ label, place: place(Number(label)) }));
  return { from, to, place, ticks };
}

/** Round numbers in the span, as many as have room for their labels. */
function roundNumbers(from: number, to: number): string[] {
  const power = leadingPower(to / 2 - from / 2) - 1;
  for (const multiple of [1, 2, 5, 10, 20, 50, 100, 200]) {
    const step = multiple * 10 ** power;
    const first = Math.ceil(from / step);
    const length = Math.floor(to / step) - first + 1;
    if (!(length <= MOST_TICKS)) continue;
    const labels = Array.from({ length }, (_, i) =>
      toPower((first + i) * step, power + leadingPower(multiple), 'nearest'),
    );
    if (labels.reduce((sum, label) => sum + label.length + GAP, 0) <= ROOM) return labels;
  }
  return [];
}
