import { account, calibrate, gaussianEvent, type PrivacyEvent } from '@dpboot/accountant';
import { DEFAULT_DELTA } from '@dpboot/mechanisms/internal';
import { checkPositive, DpbootError } from '@dpboot/numeric';
import type { Command } from 'commander';
import { toDigits } from '../../wording/decimal.js';
import { describeLoss } from '../../wording/describe-guarantee.js';
import {
  describeEvent,
  hasSampling,
  sampledEvent,
  samplingFlags,
  type SamplingValues,
} from '../flags/event-flags.js';
import {
  defineFlags,
  type JsonValue,
  numberFlag,
  privacyFlags,
  privacyOf,
  type PrivacyValues,
  usageError,
} from '../flags/flags.js';
import { readEventFile } from '../input-files.js';
import type { Terminal } from '../terminal.js';

interface CalibrateValues extends SamplingValues, PrivacyValues, JsonValue {
  readonly sensitivity?: number;
}

const NOISE_DIGITS = 4;

export function addCalibrateCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('calibrate')
    .description('the least Gaussian noise that meets a budget')
    .argument('[event]', 'an event file, whose Gaussian parts are all scaled by one factor');
  const groups = {
    'Gaussian mechanism, if there is no file': samplingFlags(),
    Privacy: [
      ...privacyFlags(),
      numberFlag(
        '--sensitivity <number>',
        'the most that one row can move one result (default: 1)',
      ),
    ],
  };
  defineFlags(command, groups, [
    'calibrate --n 10000 --replicates 100 --epsilon 1 --delta 1e-6 --sensitivity 0.25',
    'calibrate event.json --mu 1 --delta 1e-6',
  ]).action(async (path: string | undefined, values: CalibrateValues) => {
    const target = privacyOf(values);
    const sensitivity = checkPositive('sensitivity', values.sensitivity ?? 1);
    if (path !== undefined && hasSampling(values)) {
      throw usageError('give an event file, or --n and --replicates, but not both');
    }
    const shape =
      path === undefined
        ? sampledEvent(gaussianEvent(1), values)
        : (await readEventFile(path, terminal.host)).event;
    const first = firstMu(shape);
    if (first === 0) {
      throw new DpbootError(
        'UNSUPPORTED_EVENT',
        'the event has no Gaussian part with μ above 0, so there is no noise to set',
      );
    }

    terminal.progress('Calibrating');
    const build = (mu: number): PrivacyEvent => mapMu(shape, (each) => mu * (each / first));
    const mu = calibrate(build, target);
    const [event, noiseSd] = [build(mu), sensitivity / mu];
    const delta = target.delta ?? DEFAULT_DELTA;
    const epsilon = account(event).epsilon(delta).upper;
    const loss = describeLoss({ event, epsilon, delta, target });
    terminal.answer(values, { mu, noiseSd, event, epsilon, delta }, () => [
      `${path === undefined ? 'Each run' : 'The first Gaussian part'} may have μ = ${toDigits(mu, NOISE_DIGITS, 'down')}. ` +
        `For a sensitivity of ${sensitivity}, that is noise with standard deviation ${toDigits(noiseSd, NOISE_DIGITS, 'up')}.`,
      `Event: ${describeEvent(event)}.`,
      `Guarantee: ${loss}.`,
    ]);
  });
}

function mapMu(event: PrivacyEvent, change: (mu: number) => number): PrivacyEvent {
  if (event.kind === 'gaussian') return gaussianEvent(change(event.mu));
  if ('of' in event) return { ...event, of: mapMu(event.of, change) };
  if ('events' in event)
    return { ...event, events: event.events.map((part) => mapMu(part, change)) };
  return event;
}

/** The first μ above 0 in the event, or 0. */
function firstMu(event: PrivacyEvent): number {
  let first = 0;
  mapMu(event, (mu) => (first ||= mu));
  return first;
}
