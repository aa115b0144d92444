/**
 * The differentially private bootstrap: statistics, plans and releases.
 *
 * @module @dpboot/mechanisms
 */
export { DpbootError, type ErrorCode } from '@dpboot/numeric';
export {
  type AsyncBootstrapOptions,
  privateBootstrap,
  privateBootstrapAsync,
  type ThreadPool,
} from './running/bootstrap.js';
export type { BoundedColumn } from './definitions/bounded-column.js';
export { privacyWarnings } from './release/cautions.js';
export type {
  BinaryColumnSpec,
  Bounds,
  Category,
  CategoryColumnSpec,
  ColumnSpec,
  NumberColumnSpec,
} from './definitions/columns.js';
export {
  defineStatistic,
  type ParameterDefinition,
  type StatisticDefinition,
} from './statistics/define-statistic.js';
export type { DesignOptions, TuningOptions } from './planning/design.js';
export { groupMeans, type GroupOptions, meanDifference } from './statistics/groups.js';
export type { BootstrapOptions, Progress } from './running/job.js';
export { mean, proportion, type ProportionOptions } from './statistics/mean.js';
export type { MissingPolicy } from './tables/missing.js';
export { paperReplicates, type PaperReplicatesOptions } from './planning/paper-replicates.js';
export { parseRelease } from './release/parse-release.js';
export {
  type ForecastOptions,
  type Plan,
  type PlanOptions,
  planRelease,
  type WidthForecast,
} from './planning/plan.js';
export { insecureSeededRandom, type SeededRandom } from './noise/random.js';
export { ratio, type RatioOptions } from './statistics/ratio.js';
export type {
  Design,
  Guarantee,
  NoiseStep,
  ParameterValues,
  Release,
  ReleasedParameter,
} from './release/release.js';
export { correlation, type CorrelationOptions, variance } from './statistics/second-moments.js';
export {
  requiredEpsilon,
  type RequiredEpsilonOptions,
  requiredRows,
  type RequiredRowsOptions,
} from './planning/sizing.js';
export type { Json, ParameterSpec, Statistic } from './definitions/statistic.js';
export {
  type Cell,
  type CodedColumn,
  type Column,
  createTable,
  type Data,
  type Table,
  type TableOptions,
} from './tables/table.js';
export { type Verification, verifyRelease } from './release/verify.js';
