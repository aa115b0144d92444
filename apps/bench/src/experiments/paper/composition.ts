import {
  account,
  bootstrapEvent,
  bootstrapLimitFactor,
  gaussianEvent,
  gaussianTradeoff,
  repeatEvent,
} from 'dpboot';
import { lineChart } from '../../harness/chart.js';
import type { Experiment } from '../../harness/experiment.js';
import { evenly } from '../../harness/summary.js';

const SIZES = [5, 10, 20, 50];
const EPSILONS = evenly(0, 6, 31);
const LIMIT = 'limit theorem';

function profiles(n: number) {
  const limit = gaussianTradeoff(bootstrapLimitFactor(n));
  const certified = SIZES.flatMap((times) => {
    const once = bootstrapEvent(gaussianEvent(times ** -0.5), { n });
    const accounting = account(repeatEvent(once, times));
    return EPSILONS.map((x) => ({ series: `B = ${times}`, x, y: accounting.delta(x).upper }));
  });
  const limiting = EPSILONS.map((x) => ({ series: LIMIT, x, y: limit.delta(x) }));
  return [...certified, ...limiting].map((point) => ({ panel: `n = ${n}`, ...point }));
}

export const composition: Experiment = {
  name: 'composition',
  title: 'Asymptotic against numerical δ(ε)',
  run() {
    const data = SIZES.flatMap(profiles);
    const figure = (name: string, caption: string, y: object) => ({
      name,
      caption,
      svg: lineChart(data, { x: { label: 'ε' }, y: { label: 'δ', ...y }, dashed: [LIMIT] }),
    });
    return {
      method:
        'B bootstrap estimates that are each (1/√B)-GDP: the upper bound of the accountant, and the ' +
        'limit as B grows, with its finite-n factor.',
      figures: [
        figure('linear', 'On a linear scale the limit looks close.', {}),
        figure('log', 'At the small δ that matter, the limit is optimistic.', {
          type: 'log',
          domain: [1e-8, 1],
          ticks: [1, 1e-2, 1e-4, 1e-6, 1e-8],
          tickFormat: '.0e',
        }),
      ],
      tables: [],
      data,
      mismatches: [],
    };
  },
};
