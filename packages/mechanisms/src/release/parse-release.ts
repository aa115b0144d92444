import { parseEvent, parsePrivacyTarget } from '@dpboot/accountant';
import {
  checkChoice,
  checkFinite,
  checkInteger,
  checkNonNegative,
  checkObject,
  checkOpenProbability,
  checkPositive,
  checkProbability,
  DpbootError,
  invalidArgument,
} from '@dpboot/numeric';
import { checkBounds, checkName } from '../definitions/columns.js';
import { MAX_PARAMETERS, MAX_REPLICATES, MAX_ROWS, MAX_VALUES } from '../definitions/limits.js';
import { checkMissingPolicy } from '../definitions/missing-policy.js';
import type { FoundBounds } from '../definitions/procedure.js';
import { readCdf, readContrast } from './noisy-cdf.js';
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
const MAX_NOTES = 10_000;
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
  const version = checkInteger('version', given.version, 1);
  if (version !== 1 && version !== 2) {
    throw invalidArgument('version', '1 or 2', version, 'A newer dpboot wrote it, so upgrade');
  }
  const statistic = checkObject('statistic', given.statistic);
  const n = checkInteger('n', given.n, 2, MAX_ROWS);
  const replicates =
    version > 1 && given.replicates === 0
      ? 0
      : checkInteger('replicates', given.replicates, 2, MAX_REPLICATES);
  const mostParameters = Math.min(MAX_PARAMETERS, Math.floor(MAX_VALUES / replicates));
  return {
    format,
    version,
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
    ...optional(given, 'share', (share) =>
      checkProbability('share', checkPositive('share', share)),
    ),
    ...optional(given, 'foundBounds', readFoundBounds),
    ...optional(given, 'notes', (notes) => readList('notes', notes, 0, MAX_NOTES, checkName)),
    parameters: readList('parameters', given.parameters, 1, mostParameters, (path, entry, index) =>
      readParameter(path, entry, replicates, index),
    ),
  };
}

/** The field as it is read, if the file has it. */
function optional<Key extends string, T>(
  given: Record<string, unknown>,
  key: Key,
  read: (value: unknown) => T,
): Partial<Record<Key, T>> {
  return given[key] === undefined ? {} : ({ [key]: read(given[key]) } as Record<Key, T>);
}

function readFoundBounds(value: unknown): Record<string, FoundBounds | null> {
  const entries = Object.entries(checkObject('foundBounds', value)).map(([column, found]) => {
    if (found === null) return [column, null] as const;
    const { bounds, clamped, clampedSd } = checkObject('foundBounds', found);
    const read = {
      bounds: checkBounds('foundBounds.bounds', bounds),
      clamped: checkProbability('foundBounds.clamped', clamped),
      clampedSd: checkPositive('foundBounds.clampedSd', clampedSd),
    };
    return [column, read] as const;
  });
  return Object.fromEntries<FoundBounds | null>(entries);
}

function readList<T>(
  path: string,
  value: unknown,
  least: number,
  most: number,
  read: (path: string, entry: unknown, index: number) => T,
): T[] {
  if (!Array.isArray(value) || value.length < least || value.length > most) {
    const size = least === most ? least : `${least} to ${most}`;
    throw invalidArgument(path, `a list of ${size} entries`, value);
  }
  return Array.from(value, (entry, index) => read(`${path}[${index}]`, entry, index));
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

export function readGuarantee(given: Record<string, unknown>): Guarantee {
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

function readParameter(
  path: string,
  value: unknown,
  replicates: number,
  place: number,
): ReleasedParameter {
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
    ...optional(given, 'scale', (scale) => checkChoice(`${path}.scale`, scale, ['log-odds'])),
    ...optional(given, 'effect', (effect) => checkChoice(`${path}.effect`, effect, [true])),
    ...optional(given, 'group', (group) => checkName(`${path}.group`, group)),
    ...optional(given, 'term', (term) => checkName(`${path}.term`, term)),
    ...optional(given, 'comparison', (kind) =>
      checkChoice(`${path}.comparison`, kind, ['difference', 'relative']),
    ),
    values: given.values === null ? null : readValues(`${path}.values`, given.values, replicates),
    ...optional(given, 'cdf', (cdf) => readCdf(`${path}.cdf`, cdf)),
    ...optional(given, 'contrast', (pair) => readContrast(`${path}.contrast`, pair, place)),
    warnings: readList(`${path}.warnings`, given.warnings, 0, MAX_LIST, checkName),
  };
}

function readValues(path: string, value: unknown, count: number): ParameterValues {
  const given = checkObject(path, value);
  const positive = (key: string): number => checkPositive(`${path}.${key}`, given[key]);
  const { replicates } = given;
  if (count === 0) throw invalidArgument(path, 'null in a release without replicates', value);
  if (!Array.isArray(replicates) || replicates.length !== count) {
    throw invalidArgument(`${path}.replicates`, `a list of ${count} numbers`, replicates);
  }
  const stray = replicates.findIndex((entry) => !Number.isFinite(entry));
  if (stray >= 0) checkFinite(`${path}.replicates[${stray}]`, replicates[stray]);
  return {
    estimate: checkFinite(`${path}.estimate`, given.estimate),
    ...optional(given, 'point', (point) => checkFinite(`${path}.point`, point)),
    replicates: (replicates as number[]).slice(),
    noiseSd: positive('noiseSd'),
    centreNoiseSd: positive('centreNoiseSd'),
    gain: positive('gain'),
    influence: positive('influence'),
    extraSd: checkNonNegative(`${path}.extraSd`, given.extraSd),
    bias: checkNonNegative(`${path}.bias`, given.bias),
  };
}
