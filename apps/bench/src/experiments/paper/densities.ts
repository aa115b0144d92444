import { normalPdf } from '@dpboot/numeric';
import { insecureSeededRandom, samplingDistribution } from 'dpboot';
import { lineChart, type Point } from '../../harness/chart.js';
import type { Experiment } from '../../harness/experiment.js';
import { average, evenly } from '../../harness/summary.js';
import { plainReplicates } from '../../rivals/non-private.js';
import { PAPER_ROWS, paperRelease, UNIT_MEAN } from './paper-mean.js';

/** This μ gives the paper's noise variance of B/n². */
const SETTING = { mu: Math.sqrt(2 - 2 / Math.E), replicates: 1000 };
const GRID = evenly(0.482, 0.518, 241);

/** A normal kernel with Silverman's bandwidth. */
function kernelDensity(values: readonly number[]): (x: number) => number {
  const bandwidth = 0.9 * average(values).sd * values.length ** -0.2;
  return (x) => average(values.map((value) => normalPdf((x - value) / bandwidth))).mean / bandwidth;
}

function sampleDensities(seed: number): Point[] {
  const random = insecureSeededRandom(seed);
  const x = new Float64Array(PAPER_ROWS).map(() => random.uniform());
  const release = paperRelease(x, SETTING, random);
  const fit = samplingDistribution(release)!;
  const step = (GRID[1] - GRID[0]) / 2;
  const curves = {
    'non-private bootstrap': kernelDensity(
      plainReplicates({ x }, UNIT_MEAN, SETTING.replicates, random),
    ),
    'private bootstrap': kernelDensity(release.parameters[0].values!.replicates),
    deconvolved: (at: number) => (fit.cdf(at + step) - fit.cdf(at - step)) / (2 * step),
  };
  return Object.entries(curves).flatMap(([series, density]) =>
    GRID.map((at) => ({ panel: `Sample ${seed}`, series, x: at, y: density(at) })),
  );
}

export const densities: Experiment = {
  name: 'densities',
  title: 'The non-private, private and deconvolved densities',
  run() {
    const data = [1, 2, 3].flatMap(sampleDensities);
    const svg = lineChart(data, { x: { label: 'mean' }, y: { label: 'density', insetTop: 8 } });
    const caption = 'Noise flattens the bootstrap distribution, and deconvolution restores it.';
    return {
      method: 'Three samples of 10,000 uniform numbers, with B = 1,000 and noise of variance B/n².',
      figures: [{ name: 'samples', caption, svg }],
      tables: [],
      data,
      mismatches: [],
    };
  },
};
