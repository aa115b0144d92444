import { createReadStream } from 'node:fs';
import * as fs from 'node:fs/promises';
import { account, parsePrivacyTarget, type PrivacyTarget } from '@dpboot/accountant';
import { redactSource } from '@dpboot/data/node';
import { type Design, type Guarantee, type Release } from '@dpboot/mechanisms';
import { checkName } from '@dpboot/mechanisms/internal';
import { checkObject, DpbootError, invalidArgument } from '@dpboot/numeric';
import { parsePublished, type Published } from '../published.js';
import type { StudyRelease } from '../study/release/study-release.js';
import { exactly, toDigits } from '../wording/decimal.js';
import { personOf } from '../wording/describe-scope.js';
import { describePublished } from '../wording/describe-statistic.js';
import { showPath, unless, withFile } from './file-error.js';
import { readJson } from './json-file.js';
import {
  balanceOf,
  type Charge,
  checkBudget,
  type Ledger,
  MAX_CHARGES,
  MAX_LEDGER_BYTES,
  MAX_TEXT_LENGTH,
  parseLedger,
  type PrivacyAmount,
  serialiseLedger,
  withTotals,
} from './ledger-format.js';
import { lockedUpdate } from './locked-update.js';

/** Options of {@link checkLedger}. */
export interface LedgerOptions {
  /** Stops the wait for the ledger's lock. Nothing is charged then. */
  readonly signal?: AbortSignal;
}

/** Options of {@link chargeLedger}. */
export interface ChargeOptions extends LedgerOptions {
  /** Where the data was, for the record. Any password is taken out. */
  readonly source?: string;
}

/** A charge converted from the other form is rounded up to this, so that totals stay readable. */
const CHARGE_DIGITS = 5;
/** A total of μ is a square root, so it is shown rounded. */
export const TOTAL_DIGITS = 6;

/**
 * Makes a ledger: a file that holds a budget and every charge to it. It never replaces a file.
 *
 * @example
 * ```ts
 * import { privateBootstrap, proportion } from 'dpboot';
 * import { chargeLedger, checkLedger, createLedger } from 'dpboot/node';
 *
 * await createLedger('survey.ledger.json', { epsilon: 3, delta: 1e-5 });
 *
 * const privacy = { epsilon: 1, delta: 1e-6 };
 * await checkLedger('survey.ledger.json', privacy);
 * const statistic = proportion({ column: 'smoker' });
 * const release = privateBootstrap({ smoker: [0, 1, 0] }, statistic, { privacy });
 * const { remaining } = await chargeLedger('survey.ledger.json', release); // Only now show it.
 * ```
 */
export async function createLedger(path: string, budget: PrivacyAmount): Promise<Ledger> {
  checkName('path', path);
  const record = { created: new Date().toISOString(), budget: checkBudget(budget), charges: [] };
  if (/[\\/]$/.test(path)) throw invalidArgument('path', 'the name of a file', path);
  await withFile(`create the ledger ${showPath(path)}`, () =>
    lockedUpdate(path, async () => {
      if (!(await unless(['ENOENT'], fs.lstat(path)))) return serialiseLedger(record);
      const message = `${showPath(path)} already exists, and a new ledger never replaces a file`;
      throw new DpbootError('FILE_FAILED', message);
    }),
  );
  return withTotals(record);
}

/** Reads a ledger. One that is missing or damaged is an error, and never a fresh budget. */
export async function readLedger(path: string): Promise<Ledger> {
  const name = showPath(checkName('path', path));
  const kind = {
    noun: 'a sound ledger',
    code: 'INVALID_LEDGER',
    maxBytes: MAX_LEDGER_BYTES,
  } as const;
  return withFile(`read the ledger ${name}`, async () => {
    const stats = await unless(['ENOENT'], fs.stat(path));
    if (!stats?.isFile()) {
      const message = `there is no ledger at ${name}. Check the path, or start a new budget with dpboot ledger create`;
      throw new DpbootError('INVALID_LEDGER', message);
    }
    return readJson(createReadStream(path), name, kind, parseLedger);
  });
}

/**
 * Throws if a charge would fail now: the ledger is missing, damaged, not writable or short of
 * budget. Call it before the work. It reserves nothing, and {@link chargeLedger} has the last word.
 *
 * @param path - The ledger.
 * @param request - A budget, or a plan from `planRelease`. The cost of a budget whose form is not
 *   the ledger's depends on the plan, so only a plan shows whether that fits.
 * @param options - A signal to stop it.
 */
export async function checkLedger(
  path: string,
  request: PrivacyTarget | Pick<Design, 'privacy'>,
  options: LedgerOptions = {},
): Promise<void> {
  checkObject('options', options, ['signal']);
  const ledger = await readLedger(path);
  const cost =
    'privacy' in checkObject('request', request)
      ? costOf((request as Design).privacy, ledger.budget)
      : directCost(parsePrivacyTarget(request), ledger.budget);
  await update(path, options, (current) => void (cost && checkRoom(path, current, cost)));
}

/**
 * Charges a release, or a whole study's, to a ledger, or throws `BUDGET_EXCEEDED` and changes nothing. When it resolves,
 * the charge is on the disk. Show the release only after that. Any number of processes may charge
 * one ledger at once.
 *
 * A release costs the budget that it asked for. If that has not the ledger's form, it costs what
 * the accountant certifies for its event in that form.
 */
export async function chargeLedger(
  path: string,
  release: Release | StudyRelease,
  options: ChargeOptions = {},
): Promise<Ledger> {
  const { source } = checkObject('options', options, ['source', 'signal']);
  const checked = parsePublished(release);
  let ledger = await readLedger(path);
  // The accountant runs before the lock is taken, so that the lock is held only briefly.
  const entry: Omit<Charge, 'time'> = {
    cost: costOf(checked.privacy, ledger.budget),
    statistic: describeCharge(checked),
    source:
      source === undefined ? null : shorten(redactSource(checkName('source', source))) || null,
    private: checked.private,
  };
  await update(path, options, (current) => {
    checkRoom(path, current, entry.cost);
    const charge = { time: new Date().toISOString(), ...entry };
    ledger = withTotals({ ...current, charges: [...current.charges, charge] });
    return serialiseLedger(ledger);
  });
  return ledger;
}

/** Such as "ε = 1, δ = 1e-6". */
export function describeAmount(amount: PrivacyAmount, write = exactly): string {
  const loss = 'mu' in amount ? `μ = ${write(amount.mu)}` : `ε = ${write(amount.epsilon)}`;
  return `${loss}, δ = ${write(amount.delta)}`;
}

/** What is shown as left must still fit, so it is rounded down. */
export function describeRemaining({ remaining }: Ledger): string {
  return describeAmount(remaining, (value) => toDigits(value, TOTAL_DIGITS, 'down'));
}

function update(
  path: string,
  { signal }: LedgerOptions,
  change: (current: Ledger) => string | undefined,
): Promise<void> {
  return withFile(`write the ledger ${showPath(path)}`, async () => {
    // Every link to a ledger leads to one file and one lock, and stays a link.
    const file = await fs.realpath(path);
    await fs.access(file, fs.constants.W_OK);
    if ((await fs.stat(file)).nlink > 1) {
      const message = `${showPath(path)} has a hard link, which a charge would turn into a second budget. Use a symbolic link`;
      throw new DpbootError('INVALID_LEDGER', message);
    }
    await lockedUpdate(file, async () => change(await readLedger(file)), signal);
  });
}

function checkRoom(path: string, ledger: Ledger, cost: PrivacyAmount): void {
  if (ledger.charges.length >= MAX_CHARGES) {
    const message = `${showPath(path)} has ${MAX_CHARGES} charges, which is the limit. Start a new ledger with what is left`;
    throw new DpbootError('LIMIT_EXCEEDED', message);
  }
  if (balanceOf(ledger).canSpend(cost)) return;
  const message =
    `this release costs ${describeAmount(cost)}, but the ledger ${showPath(path)} has only ` +
    `${describeAmount(ledger.remaining)} left of its budget. Nothing was spent`;
  throw new DpbootError('BUDGET_EXCEEDED', message);
}

/** The target itself, if it is a guarantee in the ledger's form. */
function directCost(target: PrivacyTarget, budget: PrivacyAmount): PrivacyAmount | undefined {
  return 'accounting' in target || 'mu' in target !== 'mu' in budget ? undefined : target;
}

function costOf({ event, delta, target }: Guarantee, budget: PrivacyAmount): PrivacyAmount {
  const direct = directCost(parsePrivacyTarget(target), budget);
  if (direct) return direct;
  const { upper } = account(event)['mu' in budget ? 'mu' : 'epsilon'](delta);
  if (!Number.isFinite(upper)) {
    throw new DpbootError(
      'CANNOT_CERTIFY',
      `this release has no finite cost in the ledger's form at δ = ${delta}. Give a larger δ`,
    );
  }
  const loss = Number(toDigits(upper, CHARGE_DIGITS, 'up'));
  return 'mu' in budget ? { mu: loss, delta } : { epsilon: loss, delta };
}

/** A charge's words end in its unit of privacy, unless that is a row. */
const UNIT = / \[person: .*\]$/s;

function describeCharge(published: Published): string {
  const person = personOf(published);
  const unit = person === undefined ? '' : ` [person: ${shorten(person, MAX_TEXT_LENGTH / 3)}]`;
  return shorten(describePublished(published), MAX_TEXT_LENGTH - unit.length) + unit;
}

/** Why the total may promise more than it seems to. */
export function ledgerWarnings({ charges }: Ledger): string[] {
  const unitOf = ({ statistic }: Charge): string | undefined => UNIT.exec(statistic)?.[0];
  const units = new Map(charges.map((charge) => [charge.source, unitOf(charge)]));
  if (charges.every((charge) => units.get(charge.source) === unitOf(charge))) return [];
  return [
    'Charges for one source differ in their person column, so the total does not hold for a person with several rows.',
  ];
}

function shorten(text: string, length = MAX_TEXT_LENGTH): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}
