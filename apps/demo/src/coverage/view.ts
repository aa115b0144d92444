import { COLOUR, legend } from '../ui/chart.js';
import { box, element, fill, note } from '../ui/element.js';
import { count, digits } from '../ui/numbers.js';
import { createWorkerClient } from '../worker/client.js';
import { createExperimentForm } from './experiment-form.js';
import { createMethodPanel } from './method-panel.js';
import { POPULATIONS } from './populations.js';
import type { Experiment, Trial } from './simulate.js';

/** Often enough to look live, and seldom enough to leave the processor to the worker. */
const REDRAW_MILLISECONDS = 100;
/** The axis reaches this far each way until there is an interval to go by. */
const FIRST_REACH = 0.05;

export function coverageView(): HTMLElement[] {
  const worker = createWorkerClient();
  const form = createExperimentForm(
    () => void run(),
    () => worker.cancel(),
  );
  const panels = {
    ours: createMethodPanel('Ours', 'Small resamples, a calibrated radius.'),
    paper: createMethodPanel('The paper’s', 'Full-size resamples, with B by its rule.'),
    naive: createMethodPanel('Noise only', 'It ignores sampling error.'),
  };
  const methods = Object.keys(panels) as (keyof Trial)[];
  const title = element('h2');
  const caption = note();
  const status = element('p', { class: 'note', role: 'status' });
  let runs = 0;

  function draw({ population, level, samples }: Experiment, trials: readonly Trial[]): void {
    const truth = POPULATIONS[population].mean;
    const ends = trials.flatMap((trial) => methods.flatMap((method) => trial[method]));
    const reach =
      ends.reduce((most, end) => Math.max(most, Math.abs(end - truth)), 0) || FIRST_REACH;
    const frame = { truth, level, samples, domain: [truth - reach, truth + reach] as const };
    for (const method of methods) {
      panels[method].show(
        trials.map((trial) => trial[method]),
        frame,
      );
    }
    title.textContent = `${count(trials.length)} of ${count(samples)} samples`;
  }

  async function play(experiment: Experiment): Promise<void> {
    const { population, n, privacy, paperMethod, samples, seed } = experiment;
    const run = ++runs;
    const trials: Trial[] = [];
    let drawnAt = 0;
    worker.cancel();
    status.textContent = '';
    fill(
      caption,
      `${POPULATIONS[population].label}, n = ${count(n)}, ε = ${digits(privacy.epsilon)}, seed ${seed}. The paper’s interval: ${paperMethod}.`,
    );
    form.progress.show('Certifying the noise…');
    draw(experiment, trials);
    try {
      const isDone = await worker.run('simulate', experiment, (trial) => {
        trials.push(trial);
        form.progress.show('Sampling…', trials.length / samples);
        if (performance.now() - drawnAt < REDRAW_MILLISECONDS) return;
        draw(experiment, trials);
        drawnAt = performance.now();
      });
      if (run !== runs) return;
      draw(experiment, trials);
      status.textContent = isDone ? 'Finished.' : 'Cancelled.';
    } finally {
      if (run === runs) form.progress.hide();
    }
  }

  async function run(): Promise<void> {
    form.errors.clear();
    try {
      await play(form.read());
    } catch (error) {
      form.errors.show(error).control.focus();
    }
  }

  void run();
  const keys = legend(
    ['Covers', COLOUR.accent, 'block'],
    ['Misses', COLOUR.contrast, 'block'],
    ['True mean', COLOUR.ink],
  );
  const heading = box('spread', box('', box('buttons baseline', title, status), caption), keys);
  const results = element('section', { class: 'card', 'aria-label': 'Intervals' }, heading);
  results.append(...methods.map((method) => panels[method].node));
  return [form.node, results];
}
