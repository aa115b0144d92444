import type { ForecastOptions } from '@dpboot/mechanisms';
import { checkChoice, invalidArgument } from '@dpboot/numeric';
import type { Option } from 'commander';
import { readNumber, readNumbers, readPair } from '../../recipes/flag-syntax.js';
import { gather } from '../../recipes/setting-syntax.js';
import { flag, listFlag, numberFlag, type Reader } from './flags.js';

export interface GuessValues extends Pick<ForecastOptions, 'level' | 'sd' | 'included'> {
  readonly spread?: [string, number][];
  readonly shares?: [string, number[]][];
  readonly missing?: string;
}

const ofColumn =
  (form: string, read: Reader): Reader =>
  (text, name) => {
    const pair = readPair(text);
    if (!pair) throw invalidArgument(name, form, text);
    return [pair[0], read(pair[1], name)];
  };

export const guessFlags = (): Option[] => [
  numberFlag('--sd <number>', 'the standard deviation (default: the most that the bounds allow)'),
  listFlag(
    '--spread <column=sd>',
    'the standard deviation of one of several columns, such as a feature',
    ofColumn('COLUMN=SD, such as education=3', readNumber),
  ),
  listFlag(
    '--shares <column=a,b>',
    'the share of people in each listed group or level, or for a yes/no column the share of yes',
    ofColumn('COLUMN=SHARES, such as arm=0.9,0.1', readNumbers),
  ),
  numberFlag(
    '--included <share>',
    'the share of people who count; with --weight, times the mean weight over its limit',
  ),
  flag('--missing <policy>', 'the policy that the release will have: exclude changes the plan'),
];

export function forecastOptionsOf(values: GuessValues): ForecastOptions {
  const { level, sd, included, spread, shares, missing = 'refuse' } = values;
  const policy = checkChoice('--missing', missing, ['refuse', 'exclude', 'drop', 'fill']);
  return {
    level,
    sd,
    included,
    spreads: spread && gather('--spread', spread),
    shares: shares && gather('--shares', shares),
    // A fill keeps everybody, so its plan is that of data with nothing missing.
    missing: policy === 'fill' ? undefined : policy,
  };
}
