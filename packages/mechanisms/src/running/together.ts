import { checkObject, DpbootError } from '@dpboot/numeric';
import type { ColumnSpec } from '../definitions/columns.js';
import type { Statistic } from '../definitions/statistic.js';
import { designTogether, type Part, policiesOf } from '../planning/design.js';
import type { Guarantee, Release } from '../release/release.js';
import { encodeData } from '../tables/encode.js';
import type { Data } from '../tables/table.js';
import { type AsyncBootstrapOptions, checkAsync, runJob, runJobAsync } from './bootstrap.js';
import { type BootstrapOptions, checkBootstrapOptions, type Job, startOrder } from './job.js';

/** Several releases under one guarantee. */
export interface Together {
  readonly private: boolean;
  readonly n: number;
  /** Its event is all of theirs composed. */
  readonly privacy: Guarantee;
  readonly releases: readonly Release[];
}

type Options = Pick<BootstrapOptions, 'privacy' | 'missing' | 'random' | 'onProgress'>;
type AsyncOptions = Options & Pick<AsyncBootstrapOptions, 'signal' | 'threads'>;

const KEYS = ['privacy', 'missing', 'random', 'onProgress'];

/** What a reader must fetch for all of these statistics at once. */
export function columnsTogether(statistics: readonly Statistic[]): ColumnSpec[] {
  return statistics.flatMap(({ columns }, part) => columns.map((spec) => ({ ...spec, part })));
}

/** Checks all that needs no data. */
export function checkTogether(
  parts: readonly Part[],
  given: Record<string, unknown>,
): ReturnType<typeof checkBootstrapOptions>[] {
  const policies = policiesOf(parts, given.missing);
  return parts.map(({ statistic }, index) =>
    checkBootstrapOptions(statistic, { ...given, missing: policies[index] }),
  );
}

/** Every refusal comes before the first job starts, so that it is all or nothing. */
function prepare(input: Data, parts: readonly Part[], given: Record<string, unknown>) {
  const checked = checkTogether(parts, given);
  const tables = checked.map(({ statistic: { columns, method }, missing }, part) => {
    const specs = columns.map((spec) => ({ ...spec, part }));
    return encodeData(input, specs, method.units, missing);
  });
  const [{ n }] = tables;
  if (tables.some((table) => table.n !== n)) {
    const message =
      'the questions were read from different numbers of people. Did the source change?';
    throw new DpbootError('INVALID_DATA', message, { argument: 'data' });
  }
  const [{ options, random, onProgress }] = checked;
  const shared = checked.map(({ statistic }, i) => ({ statistic, share: parts[i].share }));
  const { privacy, designs } = designTogether(shared, n, options);
  const total = designs.reduce((sum, { replicates }) => sum + replicates, 0);

  function* jobs(): Generator<Job> {
    let before = 0;
    for (const [index, design] of designs.entries()) {
      const order = { ...checked[index], data: tables[index], design };
      yield startOrder(order, random, (done) => onProgress?.({ completed: before + done, total }));
      before += design.replicates;
    }
  }
  return { jobs: jobs(), whole: { private: random.isSecure, n, privacy } };
}

/** Releases several statistics of the same people, calibrated as one event. */
export function releaseTogether(data: Data, parts: readonly Part[], options: Options): Together {
  const { jobs, whole } = prepare(data, parts, checkObject('options', options, KEYS));
  return { ...whole, releases: Array.from(jobs, runJob) };
}

export async function releaseTogetherAsync(
  data: Data,
  parts: readonly Part[],
  options: AsyncOptions,
): Promise<Together> {
  const given = checkObject('options', options, [...KEYS, 'signal', 'threads']);
  checkAsync(options);
  const { jobs, whole } = prepare(data, parts, given);
  const releases = [];
  for (const job of jobs) releases.push(await runJobAsync(job, options));
  return { ...whole, releases };
}
