import { createErrorDisplay } from '../ui/blame.js';
import { box, button, element } from '../ui/element.js';
import { createField, fieldset, form } from '../ui/fields.js';
import { createProgressBar } from '../ui/progress.js';
import { logStops, slider } from '../ui/slider.js';
import type { Setting } from './assess.js';

const EXAMPLES: readonly (readonly [string, Setting])[] = [
  ['Few resamples', { n: 10_000, m: 10_000, replicates: 20, noise: 5 }],
  ['Many resamples', { n: 10_000, m: 10_000, replicates: 2000, noise: 50 }],
  ['Small resamples', { n: 10_000, m: 200, replicates: 10_000, noise: 2 }],
  ['Too little noise', { n: 10_000, m: 100, replicates: 2500, noise: 0.5 }],
];

const wholeStops = (least: number, most: number) => logStops(least, most).filter(Number.isInteger);

export function createSettingForm(onChange: () => void, onCancel: () => void) {
  const sliders = {
    n: slider('Rows, n', wholeStops(2, 1e6)),
    m: slider('Rows in each resample, m', wholeStops(2, 1e6), 'At most n. The paper has m = n.'),
    replicates: slider('Resamples, B', wholeStops(1, 10_000)),
    noise: slider(
      'Noise, σ',
      logStops(0.5, 500),
      'In units of the most that one row can move a resample’s estimate.',
    ),
  };
  const keys = Object.keys(sliders) as (keyof Setting)[];
  function use(setting: Setting): void {
    for (const key of keys) sliders[key].value = setting[key];
  }
  use(EXAMPLES[0][1]);

  const examples = EXAMPLES.map(([name, setting]) =>
    button(name, () => {
      use(setting);
      onChange();
    }),
  );
  const progress = createProgressBar(onCancel, sliders.noise.control);
  const status = element('p', { class: 'note', role: 'status' });
  const whole = createField([examples[0]], [box('pair examples', ...examples)]);
  const node = form(
    'Setting',
    onChange,
    fieldset('The bootstrap', ...keys.map((key) => sliders[key].node)),
    fieldset('Examples', whole.node),
    progress.node,
    status,
  );
  node.addEventListener('input', () => {
    sliders.m.value = Math.min(sliders.m.value, sliders.n.value);
    onChange();
  });

  const { n, m, replicates, noise } = sliders;
  return {
    node,
    progress,
    status,
    errors: createErrorDisplay(() => ({ n, m, times: replicates, mu: noise }), whole),
    read: (): Setting => ({
      n: n.value,
      m: m.value,
      replicates: replicates.value,
      noise: noise.value,
    }),
  };
}
