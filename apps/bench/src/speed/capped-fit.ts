import { confidenceIntervals, insecureSeededRandom, privateBootstrap } from 'dpboot';
import { quantile } from '../harness/summary.js';
import { count } from '../harness/table.js';
import { FITS, samplerOf } from '../populations/fits.js';
import { type Benchmark, duration, RATIO_HEAD, REPEATS, verdict } from './benchmark.js';

const ROWS = { tiny: 200, default: 100_000, full: 100_000 };
const MODELS = { L8: 'linear', G8: 'logistic' };
const MOST_MS = 2000;

/** The median CPU time of a release and its intervals, each with a plan of its own. */
function timeFit(fit: string, n: number, repeats: number): number {
  const statistic = FITS[fit].statistic({ cap: 'auto' });
  const data = samplerOf(FITS[fit], n, false)(insecureSeededRandom(1));
  // The first run warms the process.
  const [, ...times] = Array.from({ length: repeats + 1 }, (_, repeat) => {
    const start = process.cpuUsage();
    const privacy = { epsilon: 1 + repeat / 1000, delta: 1e-6 };
    confidenceIntervals(privateBootstrap(data, statistic, { privacy }), { level: 0.9 });
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  return quantile(times, 0.5);
}

export const cappedFitBenchmark: Benchmark = {
  name: 'capped',
  title: 'capped fits of 8 slopes',
  run(size) {
    const models = Object.entries(MODELS).slice(0, size === 'tiny' ? 1 : undefined);
    const data = models.map(([fit, model]) => ({
      model,
      ms: timeFit(fit, ROWS[size], REPEATS[size]),
    }));
    const rows = data.map(({ model, ms }) => [
      `capped ${model} fit, 8 slopes, n = ${count(ROWS[size])}`,
      `${duration(ms)} of CPU`,
      ...['', '', ''],
      verdict(duration(MOST_MS), ms < MOST_MS, size),
    ]);
    return { head: RATIO_HEAD, rows, data };
  },
};
