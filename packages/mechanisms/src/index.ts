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
} from './bootstrap.js';
export type { BoundedColumn } from './bounded-column.js';
export { privacyWarnings } from './cautions.js';
export type {
  BinaryColumnSpec,
  Bounds,
  Category,
  CategoryColumnSpec,
  ColumnSpec,
  NumberColumnSpec,
} from './columns.js';
export {
  defineStatistic,
  type ParameterDefinition,
  type StatisticDefinition,
} from './define-statistic.js';
export type { DesignOptions, TuningOptions } from './design.js';
export { groupMeans, type GroupOptions, meanDifference } from './groups.js';
export type { BootstrapOptions, Progress } from './job.js';
export { mean, proportion, type ProportionOptions } from './mean.js';
export type { MissingPolicy } from './missing.js';
export { paperReplicates, type PaperReplicatesOptions } from './paper-replicates.js';
export { parseRelease } from './parse-release.js';
export {
  type ForecastOptions,
  type Plan,
  type PlanOptions,
  planRelease,
  type WidthForecast,
} from './plan.js';
export { insecureSeededRandom, type SeededRandom } from './random.js';
export { ratio, type RatioOptions } from './ratio.js';
export type {
  Design,
  Guarantee,
  NoiseStep,
  ParameterValues,
  Release,
  ReleasedParameter,
} from './release.js';
export { correlation, type CorrelationOptions, variance } from './second-moments.js';
export {
  requiredEpsilon,
  type RequiredEpsilonOptions,
  requiredRows,
  type RequiredRowsOptions,
} from './sizing.js';
export type { Json, ParameterSpec, Statistic } from './statistic.js';
export {
  type Cell,
  type CodedColumn,
  type Column,
  createTable,
  type Data,
  type Table,
  type TableOptions,
} from './table.js';
export { type Verification, verifyRelease } from './verify.js';
