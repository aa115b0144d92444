/** Public guesses about the data. They sharpen a forecast, and never touch a release. */
export interface Guesses {
  /**
   * A public guess at the standard deviation: the column's, for a mean, a proportion or groups,
   * and otherwise √n times the standard error that the parameter would have with no privacy.
   */
  readonly sd?: number;
  /** Standard deviations of numeric columns, such as features, by name. */
  readonly spreads?: Readonly<Record<string, number>>;
  /**
   * By column, the share of people at each listed level or group, in the list's order. For a yes/no
   * column, the share of yes alone.
   */
  readonly shares?: Readonly<Record<string, readonly number[]>>;
  /** The share of people who count, times their mean weight over the largest. Default 1. */
  readonly included?: number;
}

/** The plan, as one group of people would feel it. */
export interface Scales {
  readonly n: number;
  /** On each coordinate of the centre. */
  readonly noiseSd: number;
  /** The same for each pilot. */
  readonly pilotNoiseSds: readonly number[];
  readonly level: number;
}

/** What a statistic foresees for one parameter, beyond its gain. */
export interface Prospect {
  /** The chance that the interval is the whole range. Default 0. */
  readonly chanceUnresolved?: number;
  /** The expected width, where it does not follow from the gain. */
  readonly width?: number;
}

/** What a forecast of the width needs to know before there is data. */
export interface Outlook {
  /** For each parameter, the norm of its gradient. */
  readonly gains: readonly number[];
  /** The parameters' values for the data that was assumed. */
  readonly values?: readonly number[];
  /** What the other guesses imply for the guess `sd`. */
  readonly sd?: number;
  /** Each parameter's standard deviation per person, over the one that the user guesses. */
  readonly sdFactors?: readonly number[];
  /** The same in its own units, where the other guesses settle it. It comes before the two above. */
  readonly sds?: readonly number[];
  /** What was assumed about the data, if the gains depend on it. */
  readonly assumption?: string;
  /** One entry a parameter. */
  prospects?(scales: Scales): readonly Prospect[];
  /** Sentences on what would help. */
  advice?(scales: Scales): readonly string[];
}
