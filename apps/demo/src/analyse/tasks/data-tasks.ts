import {
  type ColumnSpec,
  defineStudy,
  describeGuarantee,
  type DesignOptions,
  type MissingPolicy,
  privateBootstrap,
  privateStudy,
  readCsv,
  readCsvHeader,
  type ReadProgress,
  type Release,
  type StudyRelease,
  type StudySpec,
  type Table,
} from 'dpboot';
import { makeStatistic, type Source, type StatisticRequest } from './requests.js';
import { withAdvice } from './slips.js';

/** All that the page learns of a file without noise. No value of any column is in it. */
export interface Outline {
  readonly columns: readonly string[];
  readonly rows: number;
  /** The first blank row that was left out, though it may be a person. */
  readonly skippedLine: number | undefined;
  /** Tells a file that was opened before, whatever its name. */
  readonly checksum: string;
}

interface ReleaseRequest {
  readonly statistic: StatisticRequest;
  readonly design: DesignOptions;
  readonly missing: MissingPolicy;
}

export interface Step {
  readonly stage: 'reading' | 'planning' | 'resampling';
  readonly share?: number;
}

export interface Made {
  readonly release: Release | StudyRelease;
  /** In plain words, as paragraphs. */
  readonly guarantee: readonly string[];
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

/** Any column can be read as a category, so this counts rows without judging their values. */
function anyValue(name: string): ColumnSpec {
  return { type: 'category', name, levels: ['any'], unlisted: 'allowed' };
}

export async function inspect({ file, reading }: Source, report: Report): Promise<Outline> {
  const columns = await readCsvHeader(file, reading);
  const onProgress = readingReporter(report, file);
  const name = columns.find((one) => columns.indexOf(one) === columns.lastIndexOf(one));
  let rows = 0;
  const { skippedLine } = await readCsv(file, {
    ...reading,
    columns: [anyValue(name ?? columns[0])],
    onProgress(progress) {
      rows = progress.rows;
      onProgress(progress);
    },
  });
  return { columns: [...new Set(columns)], rows, skippedLine, checksum: await checksumOf(file) };
}

/** The number of people, which is public, when rows with one value in a column are one person. */
export async function countPeople({
  file,
  reading,
  person,
}: Source & { person: string }): Promise<number> {
  const spec = { ...anyValue(person), preparation: { person } };
  const column = (await readCsv(file, { ...reading, columns: [spec] })).columns[person];
  return ('codes' in column ? column.codes : column).length;
}

/** Reads the columns, and spends on them. */
async function spend(
  { file, reading }: Source,
  { columns, missing }: { columns: readonly ColumnSpec[]; missing: MissingPolicy },
  report: Report,
  run: (
    table: Table,
    onProgress: (done: { completed: number; total: number }) => void,
  ) => Made['release'],
): Promise<Made> {
  const table = await readCsv(file, {
    ...reading,
    columns,
    refuseMissing: missing === 'refuse',
    onProgress: readingReporter(report, file),
  });
  report({ stage: 'planning' });
  const advance = stageReporter(report, 'resampling');
  const release = run(table, ({ completed, total }) => advance(completed / total));
  return { release, guarantee: describeGuarantee(release) };
}

export function makeRelease(request: Source & ReleaseRequest, report: Report): Promise<Made> {
  const { design, missing } = request;
  const statistic = makeStatistic(request.statistic);
  return spend(request, { columns: statistic.columns, missing }, report, (table, onProgress) =>
    privateBootstrap(table, statistic, { ...design, missing, onProgress }),
  ).catch((error: unknown) => {
    throw withAdvice(error, [statistic]);
  });
}

export function makeStudy(request: Source & { spec: StudySpec }, report: Report): Promise<Made> {
  const study = defineStudy(request.spec);
  const { missing = 'refuse' } = request.spec;
  return spend(request, { columns: study.columns, missing }, report, (table, onProgress) =>
    privateStudy(table, study, { onProgress }),
  ).catch((error: unknown) => {
    throw withAdvice(
      error,
      study.questions.map(({ statistic }) => statistic),
    );
  });
}
