import { account, gaussianEvent, laplaceEvent, type PrivacyEvent } from '@dpboot/accountant';
import { DEFAULT_DELTA } from '@dpboot/mechanisms/internal';
import { checkNonNegative, checkProbability } from '@dpboot/numeric';
import type { Command } from 'commander';
import { exactly, toDigits } from '../../wording/decimal.js';
import { describeAttack } from '../../wording/describe-guarantee.js';
import {
  describeEvent,
  hasSampling,
  sampledEvent,
  samplingFlags,
  type SamplingValues,
} from '../flags/event-flags.js';
import { defineFlags, type JsonValue, numberFlag, usageError } from '../flags/flags.js';
import { readEventFile } from '../input-files.js';
import type { Terminal } from '../terminal.js';

interface AccountValues extends SamplingValues, JsonValue {
  readonly gaussian?: number;
  readonly laplace?: number;
  readonly epsilon?: number;
  readonly delta?: number;
}

/** One more than a release shows, so that the gap between the two bounds can be seen. */
const BOUND_DIGITS = 4;

export function addAccountCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('account')
    .description('the certified ε or δ of an event, from flags or a file')
    .argument('[event]', 'an event file or a release, or - for standard input');
  const groups = {
    'Event, if there is no file': [
      numberFlag('--gaussian <mu>', 'a Gaussian mechanism with this sensitivity over its noise'),
      numberFlag('--laplace <epsilon>', 'a Laplace mechanism with this ε'),
      ...samplingFlags(),
    ],
    Question: [
      numberFlag('--delta <number>', "find ε at this δ (default: a release's own)"),
      numberFlag('--epsilon <number>', 'find δ at this ε'),
    ],
  };
  defineFlags(command, groups, [
    'account --gaussian 0.08 --n 10000 --replicates 100 --delta 1e-6',
    'account event.json --epsilon 1',
  ]).action(async (path: string | undefined, values: AccountValues) => {
    const sources = [path, values.gaussian, values.laplace].filter((given) => given !== undefined);
    if (sources.length !== 1 || (path !== undefined && hasSampling(values))) {
      throw usageError(
        'give an event file alone, or else one of --gaussian and --laplace with its flags',
      );
    }
    const { event, release } =
      path === undefined
        ? { event: eventOfFlags(values) }
        : await readEventFile(path, terminal.host);
    const { epsilon, delta = epsilon === undefined ? release?.privacy.delta : undefined } = values;
    if ((epsilon === undefined) === (delta === undefined)) {
      throw usageError('give --delta to learn ε, or --epsilon to learn δ');
    }

    terminal.progress('Accounting');
    const isForEpsilon = epsilon === undefined;
    const given = isForEpsilon
      ? checkProbability('delta', delta)
      : checkNonNegative('epsilon', epsilon);
    const bounds = isForEpsilon ? account(event).epsilon(given) : account(event).delta(given);
    const result = isForEpsilon ? { epsilon: bounds, delta } : { epsilon, delta: bounds };
    const [found, at] = isForEpsilon ? 'εδ' : 'δε';
    terminal.answer(values, { event, ...result }, () => [
      `Event: ${describeEvent(event)}.`,
      Number.isFinite(bounds.upper)
        ? `Guarantee: ${found} = ${toDigits(bounds.upper, BOUND_DIGITS, 'up')} at ${at} = ${exactly(given)}. ` +
          `With no numerical error, this analysis would give at least ${toDigits(bounds.lower, BOUND_DIGITS, 'down')}.`
        : `No finite ε can be certified at δ = ${exactly(given)}. Try a larger δ.`,
      describeAttack({ event, delta: DEFAULT_DELTA }),
    ]);
    if (release?.private === false) {
      terminal.notify(
        'warning',
        'A seeded random source made this release, so it has no such guarantee.',
      );
    }
  });
}

function eventOfFlags({ gaussian, laplace, ...sampling }: AccountValues): PrivacyEvent {
  const mechanism =
    gaussian === undefined
      ? laplaceEvent(checkNonNegative('laplace', laplace))
      : gaussianEvent(checkNonNegative('gaussian', gaussian));
  return sampledEvent(mechanism, sampling);
}
