import { createHash } from 'node:crypto';
import {
  type Budget,
  createBudget,
  type EpsilonDelta,
  type MuDelta,
  parsePrivacyTarget,
} from '@dpboot/accountant';
import { checkName } from '@dpboot/mechanisms/internal';
import {
  checkChoice,
  checkInteger,
  checkNonNegative,
  checkObject,
  checkOpenProbability,
  DpbootError,
  invalidArgument,
} from '@dpboot/numeric';

/** An amount of privacy. All the amounts of one ledger have the same form. */
export type PrivacyAmount = EpsilonDelta | MuDelta;

/** One release that a ledger paid for. */
export interface Charge {
  /** When, in ISO 8601 and UTC. */
  readonly time: string;
  /** What it cost. */
  readonly cost: PrivacyAmount;
  /** What was estimated, in words. */
  readonly statistic: string;
  /** Where the data was, with no password, or `null` if that was not given. */
  readonly source: string | null;
  /** False for a seeded run. If its result was published, the ledger's total does not hold. */
  readonly private: boolean;
}

/** A budget and what has been charged to it. */
export interface Ledger {
  /** When it was made, in ISO 8601 and UTC. */
  readonly created: string;
  /** The most that may be spent. */
  readonly budget: PrivacyAmount;
  /** The charges, oldest first. */
  readonly charges: readonly Charge[];
  /** All the charges together, rounded up. */
  readonly spent: PrivacyAmount;
  /** The largest charge that still fits, rounded down. */
  readonly remaining: PrivacyAmount;
}

/** What the file stores. The totals follow from it. */
export type LedgerRecord = Omit<Ledger, 'spent' | 'remaining'>;

export const LEDGER_FORMAT = 'dpboot-ledger';
const TIME = /^\d{4}-\d\d-\d\d[T ][\d:.]+(Z|[+-]\d\d:?\d\d)$/;
/** A budget split more finely than this buys only noise. */
export const MAX_CHARGES = 10_000;
/** Longer text in a charge is cut, so that a full ledger stays within its size. */
export const MAX_TEXT_LENGTH = 300;
export const MAX_LEDGER_BYTES = 50e6;

export function checkBudget(budget: unknown): PrivacyAmount {
  return parsePrivacyTarget(
    checkObject('budget', budget, ['epsilon', 'mu', 'delta']),
  ) as PrivacyAmount;
}

/** The budget after these charges. It throws if they do not fit. */
export function balanceOf({ budget, charges }: LedgerRecord): Budget {
  const balance = createBudget(budget);
  for (const { cost } of charges) balance.spend(cost);
  return balance;
}

export function withTotals(record: LedgerRecord): Ledger {
  const { spent, remaining } = balanceOf(record);
  return { ...record, spent, remaining };
}

/** Of the values and not of the bytes, so that an editor's spacing or encoding does not matter. */
function checksumOf({ created, budget, charges }: LedgerRecord): string {
  return createHash('sha256').update(JSON.stringify({ created, budget, charges })).digest('hex');
}

export function serialiseLedger({ created, budget, charges }: LedgerRecord): string {
  const record = { created, budget, charges };
  const file = { format: LEDGER_FORMAT, version: 1, ...record, checksum: checksumOf(record) };
  return `${JSON.stringify(file, null, 2)}\n`;
}

export function parseLedger(value: unknown): Ledger {
  checkChoice('format', checkObject('ledger', value).format, [LEDGER_FORMAT]);
  const version = checkInteger('version', checkObject('ledger', value).version, 1);
  if (version > 1)
    throw invalidArgument('version', '1', version, 'A newer dpboot wrote it, so upgrade');
  // An unknown field is refused, since the next charge would drop it.
  const given = checkObject('ledger', value, [
    'format',
    'version',
    'created',
    'budget',
    'charges',
    'checksum',
  ]);
  if (!Array.isArray(given.charges) || given.charges.length > MAX_CHARGES) {
    throw invalidArgument('charges', `a list of at most ${MAX_CHARGES} entries`, given.charges);
  }
  const budget = checkBudget(given.budget);
  const record = {
    created: readTime('created', given.created),
    budget,
    charges: given.charges.map((entry, index) => readCharge(`charges[${index}]`, entry, budget)),
  };
  if (given.checksum !== checksumOf(record)) {
    throw new DpbootError(
      'INVALID_LEDGER',
      'its content does not match its checksum, so it was edited or damaged',
    );
  }
  try {
    return withTotals(record);
  } catch (cause) {
    throw new DpbootError('INVALID_LEDGER', 'its charges add up to more than its budget', {
      cause,
    });
  }
}

/** Tools that rewrite JSON also respell its times, so the instant is what counts. */
function readTime(path: string, value: unknown): string {
  const instant = typeof value === 'string' && TIME.test(value) ? Date.parse(value) : NaN;
  if (Number.isNaN(instant))
    throw invalidArgument(path, 'a time in ISO 8601, with its zone', value);
  return new Date(instant).toISOString();
}

function readCharge(path: string, value: unknown, budget: PrivacyAmount): Charge {
  const given = checkObject(path, value, ['time', 'cost', 'statistic', 'source', 'private']);
  const key = 'mu' in budget ? 'mu' : 'epsilon';
  const cost = checkObject(`${path}.cost`, given.cost, [key, 'delta']);
  const loss = checkNonNegative(`${path}.cost.${key}`, cost[key]);
  const delta = checkOpenProbability(`${path}.cost.delta`, cost.delta);
  return {
    time: readTime(`${path}.time`, given.time),
    cost: key === 'mu' ? { mu: loss, delta } : { epsilon: loss, delta },
    statistic: checkName(`${path}.statistic`, given.statistic),
    source: given.source === null ? null : checkName(`${path}.source`, given.source),
    private: checkChoice(`${path}.private`, given.private, [true, false]),
  };
}
