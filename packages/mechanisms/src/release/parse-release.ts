import { parseEvent, parsePrivacyTarget } from '@dpboot/accountant';
import {
  checkChoice,
  checkFinite,
  checkInteger,
  checkNonNegative,
  checkObject,
  checkOpenProbability,
  checkPositive,
  DpbootError,
  invalidArgument,
} from '@dpboot/numeric';
import { checkName } from '../definitions/columns.js';
import { MAX_REPLICATES, MAX_ROWS, MAX_VALUES } from '../definitions/limits.js';
import { checkMissingPolicy } from '../tables/missing.js';
import type {
  Guarantee,
  NoiseStep,
  ParameterValues,
  Release,
  ReleasedParameter,
} from './release.js';
import type { Json } from '../definitions/statistic.js';

/** The longest release text that is read: room for the most values, one to an indented line. */
export const MAX_RELEASE_BYTES = 200e6;

const MAX_LIST = 1000;
const MAX_SETTINGS_DEPTH = 8;

/**
 * Reads a release from JSON text or from parsed JSON, and returns a checked copy. It checks the
 * form only: `verifyRelease` checks the guarantee.
 *
 * @example
 * ```ts
 * import { parseRelease, privateBootstrap, proportion } from '@dpboot/mechanisms';
 *
 * const release = privateBootstrap({ smoker: [0, 1, 0] }, proportion({ column: 'smoker' }), {
 *   privacy: { epsilon: 1, delta: 1e-6 },
 * });
 * const again = parseRelease(JSON.stringify(release));
 * ```
 */
export function parseRelease(input: unknown): Release {
  if (typeof input === 'string' && input.length > MAX_RELEASE_BYTES) {
    const message = `a release may have at most ${MAX_RELEASE_BYTES} characters, got ${input.length}`;
    throw new DpbootError('LIMIT_EXCEEDED', message, { argument: 'release' });
  }
  try {
    return readRelease(typeof input === 'string' ? JSON.parse(input.trim()) : input);
  } catch (cause) {
    if (!(cause instanceof DpbootError || cause instanceof SyntaxError)) throw cause;
    // The parser's own message quotes the text, which may be a data file given by mistake.
    const reason = cause instanceof DpbootError ? cause.message : 'it is not JSON, or is cut short';
    const message = `this is not a valid release: ${reason}`;
    throw new DpbootError('INVALID_RELEASE', message, { argument: 'release', cause });
  }
}

function readRelease(value: unknown): Release {
  const given = checkObject('release', value);
  const format = checkChoice('format', given.format, ['dpboot-release']);
  if (checkInteger('version', given.version, 1) > 1) {
    throw invalidArgument('version', '1', given.version, 'A newer dpboot wrote it, so upgrade');
  }
  const statistic = checkObject('statistic', given.statistic);
  const n = checkInteger('n', given.n, 2, MAX_ROWS);
  const replicates = checkInteger('replicates', given.replicates, 2, MAX_REPLICATES);
  const mostParameters = Math.min(MAX_LIST, Math.floor(MAX_VALUES / replicates));
  return {
    format,
    version: 1,
    private: checkChoice('private', given.private, [true, false]),
    statistic: {
      name: checkName('statistic.name', statistic.name),
      settings: readSettings(checkObject('statistic.settings', statistic.settings), 0),
    },
    missing: checkMissingPolicy(given.missing),
    n,
    resampleSize: checkInteger('resampleSize', given.resampleSize, 1, n),
    replicates,
    centre: checkChoice('centre', given.centre, ['replicates', 'separate']),
    noise: readList('noise', given.noise, 1, MAX_LIST, readStep),
    privacy: readGuarantee(checkObject('privacy', given.privacy)),
    parameters: readList('parameters', given.parameters, 1, mostParameters, (path, entry) =>
      readParameter(path, entry, replicates),
    ),
  };
}

function readList<T>(
  path: string,
  value: unknown,
  least: number,
  most: number,
  read: (path: string, entry: unknown) => T,
): T[] {
  if (!Array.isArray(value) || value.length < least || value.length > most) {
    const size = least === most ? least : `${least} to ${most}`;
    throw invalidArgument(path, `a list of ${size} entries`, value);
  }
  return Array.from(value, (entry, index) => read(`${path}[${index}]`, entry));
}

function readSettings(settings: object, depth: number): Record<string, Json> {
  const read = (value: unknown, level: number): Json => {
    if (level > MAX_SETTINGS_DEPTH) throw invalidArgument('statistic.settings', 'shallow', value);
    if (Array.isArray(value)) return value.map((entry) => read(entry, level + 1));
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'object') return readSettings(value, level + 1);
    return checkFinite('statistic.settings', value);
  };
  return Object.fromEntries(Object.entries(settings).map(([key, v]) => [key, read(v, depth)]));
}

function readGuarantee(given: Record<string, unknown>): Guarantee {
  return {
    event: parseEvent(given.event),
    epsilon: checkNonNegative('privacy.epsilon', given.epsilon),
    delta: checkOpenProbability('privacy.delta', given.delta),
    target: parsePrivacyTarget(given.target),
  };
}

function readStep(path: string, value: unknown): NoiseStep {
  const given = checkObject(path, value);
  const positive = (key: string): number => checkPositive(`${path}.${key}`, given[key]);
  return {
    purpose: checkChoice(`${path}.purpose`, given.purpose, ['pilot', 'centre', 'replicates']),
    times: checkInteger(`${path}.times`, given.times, 1, MAX_REPLICATES),
    mu: positive('mu'),
    sensitivity: positive('sensitivity'),
    noiseSd: positive('noiseSd'),
    lattice: positive('lattice'),
  };
}

function readParameter(path: string, value: unknown, replicates: number): ReleasedParameter {
  const given = checkObject(path, value);
  const [low, high] = readList(`${path}.range`, given.range, 2, 2, (name, end) =>
    end === null ? null : checkFinite(name, end),
  );
  if ((low ?? -Infinity) > (high ?? Infinity)) {
    throw invalidArgument(`${path}.range`, '[low, high] in that order', given.range);
  }
  return {
    name: checkName(`${path}.name`, given.name),
    range: [low, high],
    ...(given.scale !== undefined && {
      scale: checkChoice(`${path}.scale`, given.scale, ['log-odds']),
    }),
    values: given.values === null ? null : readValues(`${path}.values`, given.values, replicates),
    warnings: readList(`${path}.warnings`, given.warnings, 0, MAX_LIST, checkName),
  };
}

function readValues(path: string, value: unknown, count: number): ParameterValues {
  const given = checkObject(path, value);
  const positive = (key: string): number => checkPositive(`${path}.${key}`, given[key]);
  const { replicates } = given;
  if (!Array.isArray(replicates) || replicates.length !== count) {
    throw invalidArgument(`${path}.replicates`, `a list of ${count} numbers`, replicates);
  }
  const stray = replicates.findIndex((entry) => !Number.isFinite(entry));
  if (stray >= 0) checkFinite(`${path}.replicates[${stray}]`, replicates[stray]);
  return {
    estimate: checkFinite(`${path}.estimate`, given.estimate),
    replicates: (replicates as number[]).slice(),
    noiseSd: positive('noiseSd'),
    centreNoiseSd: positive('centreNoiseSd'),
    gain: positive('gain'),
    influence: positive('influence'),
    extraSd: checkNonNegative(`${path}.extraSd`, given.extraSd),
    bias: checkNonNegative(`${path}.bias`, given.bias),
  };
}
