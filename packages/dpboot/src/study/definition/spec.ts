import type { PrivacyTarget } from '@dpboot/accountant';
import type { CsvFormat, ReadOptions } from '@dpboot/data';
import type {
  AutoBounds,
  Category,
  ColumnSpec,
  Guesses,
  MissingPolicy,
  Statistic,
  Weight,
} from '@dpboot/mechanisms';

/** What is publicly known of one column: its bounds alone, or any of the fields here. */
export type ColumnKnowledge =
  | AutoBounds
  | {
      /** For a column of numbers, where values are clamped. */
      readonly bounds?: AutoBounds;
      /** A public guess at its standard deviation. Only forecasts use it. */
      readonly sd?: number;
      /** For a category, its public list. The first is the baseline of features and comparisons. */
      readonly levels?: readonly Category[];
      /** A public guess at each level's share of people. Only forecasts use it. */
      readonly shares?: readonly number[];
    };

/** One question: a built-in statistic by name, with that statistic's own options. */
export interface QuestionSpec {
  /** Its name in the results. Default: the statistic's title. */
  readonly name?: string;
  /** The name of the statistic's function, such as `'linearRegression'`, or of its command. */
  readonly statistic: string;
  /** Its part of μ², against the other questions' parts. Default 1. */
  readonly share?: number;
  /** A public guess at the standard deviation, as in `planRelease`. Only forecasts use it. */
  readonly sd?: number;
  /** A public guess at the share of people whom it counts. Only forecasts use it. */
  readonly included?: number;
  /** The statistic's options. Bounds, levels and groups that are left out come from `columns`. */
  readonly [option: string]: unknown;
}

/** How a study's source is read, as in `readTable`. */
export interface StudyReading extends CsvFormat, Pick<ReadOptions, 'decimal' | 'missingValues'> {
  /** For a database, the table or view. */
  readonly table?: string;
  /** For Parquet or a database, the most rows that a question's grouped result may have. */
  readonly maxGroups?: number;
}

/** A study as its file has it. All of it is public. */
export interface StudySpec extends StudyReading {
  /** For editors: where the JSON Schema is. */
  readonly $schema?: string;
  /** The title of the report. */
  readonly title?: string;
  /** For the command: a path, relative to the study's file, or the URL of a database. */
  readonly source?: string;
  /** The budget of all the questions together. */
  readonly privacy?: PrivacyTarget;
  /** What to do with missing values. Default `'refuse'`. `'drop'` is not offered. */
  readonly missing?: MissingPolicy;
  /** New columns, for every question. */
  readonly derive?: Readonly<Record<string, string>>;
  /** A filter for every question. A question's own filter narrows it further. */
  readonly where?: string;
  /** The column that says which rows are one person's. */
  readonly person?: string;
  /** Survey weights, for every question that has none of its own. A name takes its upper bound. */
  readonly weight?: Weight | string;
  /** Public knowledge of the columns, given once. */
  readonly columns?: Readonly<Record<string, ColumnKnowledge>>;
  /** From 1 to 100 questions. */
  readonly questions: readonly QuestionSpec[];
}

/** A checked question. */
export interface Question {
  /** Its name, which no other question of the study has. */
  readonly name: string;
  /** Its part of μ². The parts add up to 1. */
  readonly share: number;
  /** What it estimates. */
  readonly statistic: Statistic;
  /** The public guesses that bear on its forecast. */
  readonly guesses: Guesses;
}

/** Many questions under one budget, from `defineStudy` or `parseStudy`. It holds no data. */
export interface Study {
  /** A copy of what it was made from. */
  readonly spec: StudySpec;
  /** The questions, in order. */
  readonly questions: readonly Question[];
  /** All that a reader must fetch, to answer every question from one reading. */
  readonly columns: readonly ColumnSpec[];
  /** The reader's other options, from among the keys of `spec`. */
  readonly reading: StudyReading;
}
