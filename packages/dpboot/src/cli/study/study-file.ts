import { createReadStream } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { PrivacyTarget } from '@dpboot/accountant';
import type { MissingPolicy } from '@dpboot/mechanisms';
import { sourceColumns } from '@dpboot/mechanisms/internal';
import { DpbootError, showValue } from '@dpboot/numeric';
import { showPath, withFile } from '../../node/file-error.js';
import { readText } from '../../node/json-file.js';
import type { Study } from '../../study/definition/spec.js';
import { withTerms } from '../../study/definition/terms.js';
import { privacyOf, type PrivacyValues, usageError } from '../flags/flags.js';
import { missingPolicyOf, type ReadingValues } from '../flags/reading-flags.js';
import type { Host } from '../terminal.js';

/** A study, with what only its file can tell. */
export interface StudyFile {
  readonly study: Study;
  /** As a path from the working folder, or a URL. */
  readonly source: () => string;
  /** The budget and the policy, where flags replace the file's. */
  readonly terms: (values: PrivacyValues & ReadingValues) => {
    privacy: PrivacyTarget;
    missing: MissingPolicy;
  };
  /** An error of reading the source, with the line of the study that it is about, if there is one. */
  readonly locate: (error: unknown) => unknown;
}

export const STUDY_ARGUMENT =
  'a study in YAML or JSON, as from dpboot init, or - for standard input';

const DATA_FILE = /\.(?:csv|tsv|gz|parquet|xlsx)$/i;

export const isUrl = (source: string): boolean => /^[a-z][\w+.:-]+:\/\//i.test(source);

export async function readStudyFile(path: string, host: Host): Promise<StudyFile> {
  const { MAX_STUDY_SIZE, readStudy } = await import('../../study/files/parse-study.js');
  const name = path === '-' ? 'standard input' : showPath(path);
  if (DATA_FILE.test(path)) {
    throw usageError(
      `${name} is named like data, not like a study. dpboot init writes a study for it`,
    );
  }
  const kind = { noun: 'a study', code: 'INVALID_ARGUMENT', maxBytes: MAX_STUDY_SIZE } as const;
  const text = await withFile(`read ${name}`, () =>
    readText(path === '-' ? host.stdin() : createReadStream(path), name, kind),
  );
  const { study, fail } = readStudy(text, name);
  const { spec } = study;

  return {
    study,
    source() {
      const { source } = spec;
      if (source === undefined) {
        throw fail([], 'the study has no source. Add one, or give --source', 'INVALID_ARGUMENT');
      }
      if (source === '-' || isUrl(source) || isAbsolute(source)) return source;
      return join(dirname(path), source);
    },
    terms(values) {
      const { epsilon, mu, delta, accounting } = values;
      const hasLoss = (epsilon ?? mu) !== undefined;
      const inherited = hasLoss ? { delta: spec.privacy?.delta } : spec.privacy;
      const given = Object.entries({ epsilon, mu, delta, accounting }).filter(
        ([, v]) => v !== undefined,
      );
      if (given.length === 0 && !spec.privacy) {
        const problem =
          'the study has no budget. Add privacy: { epsilon: 1, delta: 1e-6 }, or the like';
        throw fail([], problem, 'INVALID_ARGUMENT');
      }
      return withTerms(study, {
        privacy: privacyOf({ ...inherited, ...Object.fromEntries(given) }),
        missing:
          (values.missing ?? values.fill) ? missingPolicyOf(values, study.columns) : undefined,
      });
    },
    locate(error) {
      if (!(error instanceof DpbootError)) return error;
      const { code, message, argument = '' } = error;
      if (code === 'INVALID_ARGUMENT' && Object.hasOwn(study.reading, argument)) {
        return fail([argument], message.replace(/ \(--[a-z-]+\)/g, ''), code);
      }
      if (code !== 'UNKNOWN_COLUMN') return error;
      const isLacking = (column: string): boolean =>
        message.includes(`column ${showValue(column)}`);
      if (spec.person !== undefined && isLacking(spec.person))
        return fail(['person'], message, code);
      const index = study.questions.findIndex(({ statistic }) =>
        sourceColumns(statistic.columns).some(isLacking),
      );
      return index < 0
        ? error
        : fail(['questions', index], `in question ${index + 1}, ${message}`, code);
    },
  };
}
