import {
  equivalentCode,
  equivalentCommand,
  htmlReport,
  type IntervalOptions,
  isStudyRelease,
  parseIntervalOptions,
  type ReadingOptions,
  studyCsv,
  type StudySpec,
  studyYaml,
} from 'dpboot';
import type { Made } from './data-tasks.js';

export interface Recipes {
  readonly command: string;
  readonly code: string;
  readonly studyFile?: string;
}

interface Request {
  readonly release: Made['release'];
  readonly options: IntervalOptions;
}

/** A task of its own because it plans the release again, which the intervals need not wait for. */
export function recipes({
  release,
  options,
  spec,
  ...where
}: Request & { source: string; reading: ReadingOptions; spec?: StudySpec }): Recipes {
  if (!isStudyRelease(release)) {
    const all = { ...where, ...options };
    return { command: equivalentCommand(release, all), code: equivalentCode(release, all) };
  }
  const defaults = new Map(Object.entries(parseIntervalOptions({})));
  const changed = Object.entries(options).filter(([key, value]) => value !== defaults.get(key));
  const flags = changed.map(([key, value]) => ` --${key} ${value}`).join('');
  const wanted = changed.length > 0 ? `, ${JSON.stringify(Object.fromEntries(changed))}` : '';
  const code = `import { readFileSync } from 'node:fs';
import { parseStudy, privateStudy, studyIntervals } from 'dpboot';
import { readTable } from 'dpboot/node';

const study = parseStudy(readFileSync('study.yaml', 'utf8'));
const table = await readTable(study.spec.source, { ...study.reading, columns: study.columns });
console.log(studyIntervals(privateStudy(table, study)${wanted}));`;
  return {
    command: `dpboot run study.yaml${flags} --report report.html`,
    code,
    studyFile: studyYaml(spec!),
  };
}

/** The report, or a study's table for a spreadsheet. */
export function report({ release, options, format }: Request & { format: 'html' | 'csv' }): string {
  return format === 'csv' && isStudyRelease(release)
    ? studyCsv(release, options)
    : htmlReport(release, options);
}
