import { catalogue, type ReadingOptions, type Statistic } from 'dpboot';

export interface Source {
  readonly file: Blob;
  readonly reading: ReadingOptions;
}

/** A statistic as plain data, which can go to the worker. */
export interface StatisticRequest {
  readonly name: string;
  readonly settings: Readonly<Record<string, unknown>>;
}

/** The library checks the settings. */
export function makeStatistic({ name, settings }: StatisticRequest): Statistic {
  return catalogue.find((entry) => entry.name === name)!.create(settings);
}
