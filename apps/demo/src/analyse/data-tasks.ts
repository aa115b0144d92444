import {
  describeGuarantee,
  type DesignOptions,
  type MissingPolicy,
  type Plan,
  planRelease,
  type PlanOptions,
  privateBootstrap,
  readCsv,
  readCsvHeader,
  type ReadProgress,
  type RecipeOptions,
  type Release,
} from 'dpboot';
import { makeStatistic, type StatisticRequest } from './catalogue.js';

export type Reading = NonNullable<RecipeOptions['reading']>;

export interface Source {
  readonly file: Blob;
  readonly reading: Reading;
}

/** All that the page learns of a file without noise. No value of any column is in it. */
export interface Outline {
  readonly columns: readonly string[];
  readonly rows: number;
  /** The first blank row that was left out, though it may be a person. */
  readonly skippedLine: number | undefined;
  /** Tells a file that was opened before, whatever its name. */
  readonly checksum: string;
}

export interface ReleaseRequest {
  readonly statistic: StatisticRequest;
  readonly design: DesignOptions;
  readonly missing: MissingPolicy;
}

export interface Step {
  readonly stage: 'reading' | 'planning' | 'resampling';
  readonly share?: number;
}

type Report = (step: Step) => void;

/** Reports whole percents only, so that a large file does not flood the page with messages. */
function stageReporter(report: Report, stage: Step['stage']): (share: number) => void {
  let last = -1;
  return (share) => {
    if (Math.floor(100 * share) === last) return;
    last = Math.floor(100 * share);
    report({ stage, share });
  };
}

function readingReporter(report: Report, file: Blob): (progress: ReadProgress) => void {
  const advance = stageReporter(report, 'reading');
  return ({ bytes }) => advance(bytes / file.size);
}

/** FNV-1a, which needs no secure context. A collision would only count two files as one. */
async function checksumOf(file: Blob): Promise<string> {
  const reader = file.stream().getReader();
  let hash = 0x811c9dc5;
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const bytes = piece.value;
    for (let i = 0; i < bytes.length; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  }
  return `${file.size}:${hash}`;
}

export async function inspect({ file, reading }: Source, report: Report): Promise<Outline> {
  const columns = await readCsvHeader(file, reading);
  const onProgress = readingReporter(report, file);
  // Any column can be read as a category, so this counts rows without judging their values.
  const name = columns.find((one) => columns.indexOf(one) === columns.lastIndexOf(one));
  let rows = 0;
  const { skippedLine } = await readCsv(file, {
    ...reading,
    columns: [{ type: 'category', name: name ?? columns[0], levels: ['any'], unlisted: 'allowed' }],
    onProgress(progress) {
      rows = progress.rows;
      onProgress(progress);
    },
  });
  return { columns: [...new Set(columns)], rows, skippedLine, checksum: await checksumOf(file) };
}

/** It is given no file: the width to expect comes from public values alone. */
export function forecast(input: { statistic: StatisticRequest; options: PlanOptions }): Plan {
  return planRelease(makeStatistic(input.statistic), input.options);
}

export async function makeRelease(
  { file, reading, design, missing, ...request }: Source & ReleaseRequest,
  report: Report,
): Promise<{ release: Release; guarantee: string[] }> {
  const statistic = makeStatistic(request.statistic);
  const table = await readCsv(file, {
    ...reading,
    columns: statistic.columns,
    refuseMissing: missing === 'refuse',
    onProgress: readingReporter(report, file),
  });
  report({ stage: 'planning' });
  const advance = stageReporter(report, 'resampling');
  const release = privateBootstrap(table, statistic, {
    ...design,
    missing,
    onProgress: ({ completed, total }) => advance(completed / total),
  });
  return { release, guarantee: describeGuarantee(release) };
}
