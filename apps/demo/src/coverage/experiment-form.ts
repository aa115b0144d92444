import { createErrorDisplay } from '../ui/blame.js';
import { box, element, note } from '../ui/element.js';
import { readOptionalNumber } from '../ui/entries.js';
import {
  choicesOf,
  createField,
  fieldset,
  form,
  pair,
  selectField,
  textField,
} from '../ui/fields.js';
import { count, percent } from '../ui/numbers.js';
import { createProgressBar } from '../ui/progress.js';
import { logStops, slider } from '../ui/slider.js';
import { CRITICAL_VALUES, type Level } from './levels.js';
import { type PopulationName, POPULATIONS } from './populations.js';
import type { Experiment } from './simulate.js';

const DELTA = 1e-6;
const LEVELS = Object.keys(CRITICAL_VALUES).map(
  (level) => [level, percent(Number(level))] as const,
);
const SAMPLES = [50, 100, 200, 500, 1000].map((size) => [String(size), count(size)] as const);

export function createExperimentForm(onRun: () => void, onCancel: () => void) {
  const population = selectField('Population', choicesOf(POPULATIONS));
  const chosen = (): PopulationName => population.control.value as PopulationName;
  const about = note();
  const describe = (): void => void (about.textContent = POPULATIONS[chosen()].description);
  population.control.addEventListener('input', describe);
  population.node.append(about);
  describe();

  const n = slider('Rows in a sample, n', logStops(50, 20_000));
  const epsilon = slider('Budget ε for each interval', logStops(0.1, 10), 'With δ = 1e-6.');
  n.value = 1000;
  epsilon.value = 1;
  const level = selectField('Level', LEVELS, { value: '0.9' });
  const paperMethod = selectField('The paper’s interval', [
    ['deconvolution', 'Deconvolution'],
    ['asymptotic', 'Asymptotic'],
  ]);
  const samples = selectField('Samples', SAMPLES, { value: '200' });
  const seed = textField('Seed', { placeholder: 'Random' });
  const submit = element('button', { class: 'primary', type: 'submit' }, 'Run');
  const action = createField([submit], [submit]);
  const progress = createProgressBar(onCancel, submit);

  return {
    node: form(
      'Experiment',
      onRun,
      fieldset('Sampling', population.node, n.node),
      fieldset('Intervals', epsilon.node, pair(level, paperMethod)),
      fieldset('Repetition', pair(samples, seed)),
      box('fields', action.node, progress.node),
    ),
    progress,
    errors: createErrorDisplay(() => ({ n, epsilon, level, seed }), action),
    read: (): Experiment => ({
      population: chosen(),
      n: n.value,
      privacy: { epsilon: epsilon.value, delta: DELTA },
      level: Number(level.control.value) as Level,
      paperMethod: paperMethod.control.value as Experiment['paperMethod'],
      samples: Number(samples.control.value),
      seed: readOptionalNumber(seed) ?? crypto.getRandomValues(new Uint16Array(1))[0],
    }),
  };
}
