import { bootstrapEvent, type PrivacyEvent, repeatEvent, subsampleEvent } from '@dpboot/accountant';
import { checkInteger } from '@dpboot/numeric';
import { Option } from 'commander';
import { counted, toDigits } from '../../wording/decimal.js';
import { numberFlag, resampleSizeFlag, usageError } from './flags.js';

export interface SamplingValues {
  readonly n?: number;
  readonly resampleSize?: number | 'all';
  readonly replicates?: number;
  readonly withoutReplacement?: boolean;
}

const SHOWN_DIGITS = 6;
const SHOWN_PARTS = 8;

export const samplingFlags = (): Option[] => [
  numberFlag('--n <rows>', 'run it on a resample of this many rows (default: on the data itself)'),
  resampleSizeFlag('all'),
  new Option('--without-replacement', 'draw a subsample, and not a bootstrap resample'),
  numberFlag('--replicates <count>', 'how many times it is run, B (default: 1)'),
];

export function hasSampling({
  n,
  resampleSize,
  replicates,
  withoutReplacement,
}: SamplingValues): boolean {
  return (n ?? resampleSize ?? replicates ?? withoutReplacement) !== undefined;
}

/** The event of a mechanism that is run as these flags say. */
export function sampledEvent(of: PrivacyEvent, values: SamplingValues): PrivacyEvent {
  let event = of;
  if (values.n !== undefined) {
    const n = checkInteger('n', values.n, 1);
    const { resampleSize = 'all' } = values;
    const m = resampleSize === 'all' ? n : checkInteger('resampleSize', resampleSize, 1);
    event = values.withoutReplacement
      ? subsampleEvent(of, { n, m: checkInteger('resampleSize', m, 1, n) })
      : bootstrapEvent(of, { n, m });
  } else if ((values.resampleSize ?? values.withoutReplacement) !== undefined) {
    throw usageError('--resample-size and --without-replacement need --n, the number of rows');
  }
  const times = checkInteger('replicates', values.replicates ?? 1, 1);
  return times === 1 ? event : repeatEvent(event, times);
}

export function describeEvent(event: PrivacyEvent): string {
  const shown = (value: number): string => toDigits(value, SHOWN_DIGITS);
  switch (event.kind) {
    case 'gaussian':
      return `a Gaussian mechanism with μ = ${shown(event.mu)}`;
    case 'laplace':
      return `a Laplace mechanism with ε = ${shown(event.epsilon)}`;
    case 'approximate':
      return `any mechanism with ε = ${shown(event.epsilon)} and δ = ${shown(event.delta)}`;
    case 'tradeoff':
      return `a mechanism whose profile has ${counted(event.profile.length, 'point')}`;
    case 'subsample':
    case 'bootstrap': {
      const how = event.kind === 'bootstrap' ? 'with' : 'without';
      const size = (event.m ?? event.n).toLocaleString('en-US');
      return `${describeEvent(event.of)}, on ${size} of ${counted(event.n, 'row')} drawn ${how} replacement`;
    }
    case 'repeat':
      return `${counted(event.times, 'run')} of ${describeEvent(event.of)}`;
    case 'compose':
      if (event.events.length > SHOWN_PARTS)
        return `${counted(event.events.length, 'part')}, composed`;
      return `(${event.events.map(describeEvent).join('; ') || 'nothing'})`;
  }
}
