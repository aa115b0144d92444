/**
 * The differentially private bootstrap: statistics, plans and releases.
 *
 * @module @dpboot/mechanisms
 */
export type { CapOption } from './capping/cap.js';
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
  AutoBounds,
  BinaryColumnSpec,
  Bounds,
  Category,
  CategoryColumnSpec,
  ColumnOrigin,
  ColumnSpec,
  NumberColumnSpec,
  Preparation,
} from './definitions/columns.js';
export {
  defineStatistic,
  type ParameterDefinition,
  type StatisticDefinition,
} from './statistics/define-statistic.js';
export type { DesignOptions, TuningOptions } from './planning/design.js';
export type { BootstrapOptions, Progress } from './running/job.js';
export type { MissingPolicy } from './definitions/missing-policy.js';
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
export type {
  Design,
  Guarantee,
  NoiseStep,
  ParameterValues,
  Release,
  ReleasedParameter,
} from './release/release.js';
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
export * from './statistics/list.js';
export type { CatalogueEntry } from './definitions/catalogue.js';
export type { Guesses } from './definitions/outlook.js';
export type { FoundBounds } from './definitions/procedure.js';
export type { CommonOptions, Setting, SettingKind, Weight } from './definitions/settings.js';
export type { CdfRound, Contrast, NoisyCdf } from './release/noisy-cdf.js';
