import type { ProfilePoint } from '@dpboot/fdp';
import {
  checkChoice,
  checkInteger,
  checkNonNegative,
  checkObject,
  checkProbability,
  DpbootError,
  invalidArgument,
} from '@dpboot/numeric';
import type { PrivacyEvent } from './events.js';

/** Real events are a few levels deep. This also stops an event that contains itself. */
const MAX_DEPTH = 32;
/** Events and profile points together. This also stops shared parts that multiply out. */
const MAX_PARTS = 100_000;

const FIELDS = {
  gaussian: ['mu'],
  laplace: ['epsilon'],
  approximate: ['epsilon', 'delta'],
  tradeoff: ['profile'],
  subsample: ['n', 'm', 'of'],
  bootstrap: ['n', 'm', 'of'],
  repeat: ['times', 'of'],
  compose: ['events'],
};
const KINDS = Object.keys(FIELDS) as PrivacyEvent['kind'][];

/**
 * Checks an event that came from outside, such as parsed JSON, and returns a frozen copy with its
 * keys in a fixed order. An error names the path of the field at fault.
 */
export function parseEvent(value: unknown): PrivacyEvent {
  return readEvent(value, 'event');
}

/** {@link parseEvent}, with paths that start at `root`. */
export function readEvent(event: unknown, root: string): PrivacyEvent {
  let parts = 0;
  const count = (): void => {
    if (++parts > MAX_PARTS) throw tooLarge(`has more than ${MAX_PARTS} parts`);
  };
  const list = <T>(path: string, value: unknown, item: (x: unknown, at: string) => T): T[] => {
    if (!Array.isArray(value)) throw invalidArgument(path, 'an array', value);
    if (value.length > MAX_PARTS) throw tooLarge(`has more than ${MAX_PARTS} parts`);
    return Object.freeze(Array.from(value, (x, i) => item(x, `${path}[${i}]`))) as T[];
  };
  const point = (value: unknown, path: string): ProfilePoint => {
    count();
    const given = checkObject(path, value, FIELDS.approximate);
    return Object.freeze(readGuarantee(given, `${path}.`));
  };

  const read = (value: unknown, path: string, depth: number): PrivacyEvent => {
    count();
    if (depth > MAX_DEPTH) throw tooLarge(`is nested more than ${MAX_DEPTH} deep`);
    const at = path && `${path}.`;
    const kind = checkChoice(`${at}kind`, checkObject(path, value).kind, KINDS);
    const given = checkObject(path, value, ['kind', ...FIELDS[kind]]);
    const inner = (x: unknown, name: string): PrivacyEvent =>
      Object.freeze(read(x, name, depth + 1));
    switch (kind) {
      case 'gaussian':
        return { kind, mu: checkNonNegative(`${at}mu`, given.mu) };
      case 'laplace':
        return { kind, epsilon: checkNonNegative(`${at}epsilon`, given.epsilon) };
      case 'approximate':
        return { kind, ...readGuarantee(given, at) };
      case 'tradeoff': {
        const profile = list(`${at}profile`, given.profile, point);
        if (profile.length > 0) return { kind, profile };
        throw invalidArgument(`${at}profile`, 'at least one point', profile);
      }
      case 'subsample':
      case 'bootstrap': {
        const n = checkInteger(`${at}n`, given.n, 1);
        const of = inner(given.of, `${at}of`);
        if (kind === 'subsample') return { kind, n, m: checkInteger(`${at}m`, given.m, 1, n), of };
        if (given.m === undefined) return { kind, n, of };
        return { kind, n, m: checkInteger(`${at}m`, given.m, 1), of };
      }
      case 'repeat': {
        const times = checkInteger(`${at}times`, given.times, 1);
        return { kind, times, of: inner(given.of, `${at}of`) };
      }
      case 'compose':
        return { kind, events: list(`${at}events`, given.events, inner) };
    }
  };
  return Object.freeze(read(event, root, 1));
}

function readGuarantee(given: Record<string, unknown>, at: string): ProfilePoint {
  return {
    epsilon: checkNonNegative(`${at}epsilon`, given.epsilon),
    delta: checkProbability(`${at}delta`, given.delta),
  };
}

function tooLarge(fault: string): DpbootError {
  const message = `the event ${fault}. Use one flat compose, with repeat for equal events`;
  return new DpbootError('LIMIT_EXCEEDED', message, { argument: 'event' });
}
