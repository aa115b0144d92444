import type { Experiment } from '../harness/experiment.js';
import { cappedFits } from './coverage/capped-fits.js';
import { foundBounds } from './coverage/found-bounds.js';
import { pValues } from './coverage/p-values.js';
import { quantileIntervals } from './coverage/quantiles.js';
import { subgroups } from './coverage/subgroups.js';
import { surveyValues } from './coverage/survey-values.js';
import { statistics } from './coverage/statistics.js';
import { studyTable } from './coverage/study-table.js';
import { width } from './coverage/width.js';
import { composition } from './paper/composition.js';
import { densities } from './paper/densities.js';
import { levels } from './paper/levels.js';
import { meanComparison } from './paper/mean.js';
import { regression } from './paper/regression.js';
import { tradeoffs } from './paper/tradeoffs.js';
import { audit } from './privacy/audit.js';

/** Every experiment, in the order of the results page. */
export const EXPERIMENTS: readonly Experiment[] = [
  tradeoffs,
  composition,
  densities,
  levels,
  meanComparison,
  regression,
  width,
  statistics,
  cappedFits,
  subgroups,
  surveyValues,
  foundBounds,
  quantileIntervals,
  pValues,
  audit,
  studyTable,
];
