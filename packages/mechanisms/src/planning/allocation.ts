import {
  account,
  bootstrapEvent,
  calibrate,
  composeEvents,
  equivalentMu,
  gaussianEvent,
  type PrivacyEvent,
  type PrivacyTarget,
  repeatEvent,
} from '@dpboot/accountant';
import { DpbootError } from '@dpboot/numeric';
import { memoize } from './memo.js';
import { BOOTSTRAP_PRICE, paperReplicates } from './paper-replicates.js';
import { type PlanChoice, type PlanProblem, searchPlan } from './plan-search.js';
import { chanceDrawn } from './spend-model.js';

/** Gaussian releases of one kind: `times` of them, each `mu`-GDP on its own sample. */
export interface Spending {
  readonly purpose: 'pilot' | 'centre' | 'replicates';
  readonly times: number;
  readonly mu: number;
}

/** One statistic's part of a budget, shared out. */
export interface Allocation {
  readonly resampleSize: number;
  readonly replicates: number;
  /** The pilots in order, then the centre if it is separate, then any replicates. */
  readonly spendings: readonly Spending[];
}

/** What one statistic asks of a budget. */
export interface Claim {
  /** None for a statistic that is not bootstrapped. */
  readonly problem: PlanProblem | undefined;
  readonly pilots: readonly { readonly times: number; readonly share: number }[];
  /** Its part of μ². The parts add up to 1. */
  readonly share: number;
}

interface Request {
  readonly n: number;
  readonly claims: readonly Claim[];
  readonly target: PrivacyTarget;
}

/** Where an asymptotic release reports its certified ε, unless the user says otherwise. */
export const DEFAULT_DELTA = 1e-6;
/** The paper's rule asks for millions at large n, where more than this changes nothing. */
const MAX_PAPER_REPLICATES = 10_000;

/** The event of these releases. It is the only place where a release's event is made. */
export function eventOf(spendings: readonly Spending[], n: number, m: number): PrivacyEvent {
  const events = spendings.map(({ purpose, times, mu }) => {
    const once = gaussianEvent(mu);
    if (purpose === 'replicates') return repeatEvent(bootstrapEvent(once, { n, m }), times);
    return times === 1 ? once : repeatEvent(once, times);
  });
  return eventTogether(events);
}

export function eventTogether(events: readonly PrivacyEvent[]): PrivacyEvent {
  return events.length === 1 ? events[0] : composeEvents(events);
}

/** Chooses a plan for each claim, then has the accountant scale all noise together to the target. */
export const allocate = memoize(({ n, claims, target }: Request) => {
  const delta = target.delta ?? DEFAULT_DELTA;
  const drafts = claims.map((claim) => draftOf({ n, claim, target }));
  const guess = drafts[0].spendings[drafts[0].spendings.length - 1].mu;
  const scaled = (x: number): Allocation[] =>
    drafts.map((draft) => ({
      ...draft,
      spendings: draft.spendings.map((spending) => ({
        ...spending,
        mu: x * (spending.mu / guess),
      })),
    }));
  const build = (x: number): PrivacyEvent =>
    eventTogether(
      scaled(x).map(({ spendings, resampleSize }) => eventOf(spendings, n, resampleSize)),
    );
  const certified = calibrate(build, target, { guess });
  const epsilon = account(build(certified)).epsilon(delta).upper;
  return { allocations: scaled(certified), epsilon, delta };
});

const draftOf = memoize(
  ({ n, claim, target }: Omit<Request, 'claims'> & { claim: Claim }): Allocation => {
    const { problem, pilots } = claim;
    const mu = equivalentMu(target) * Math.sqrt(claim.share);
    const delta = target.delta ?? DEFAULT_DELTA;
    const pilotShare = pilots.reduce((sum, { share }) => sum + share, 0);
    const rest = mu * Math.sqrt(1 - pilotShare);
    const { resampleSize, replicates, replicateMu, centreMu } = !problem
      ? { resampleSize: n, replicates: 0, replicateMu: 0, centreMu: rest }
      : 'accounting' in target
        ? paperPlan(problem, rest)
        : searchPlan(problem, { mu, delta }, pilotShare);

    const everDrawn = chanceDrawn(n, resampleSize * replicates);
    if (centreMu === 0 && everDrawn <= delta && !('accounting' in target)) {
      const message =
        `a row is in any of ${replicates} resamples of ${resampleSize} with a chance below δ, so δ ` +
        `alone would excuse having no noise. Use the 'separate' centre, more draws or a smaller δ`;
      throw new DpbootError('INVALID_ARGUMENT', message, { argument: 'centre' });
    }

    const spendings: Spending[] = [
      ...pilots.map(({ times, share }): Spending => ({
        purpose: 'pilot',
        times,
        mu: mu * Math.sqrt(share / times),
      })),
      ...(centreMu > 0 ? [{ purpose: 'centre', times: 1, mu: centreMu } as const] : []),
      ...(problem ? [{ purpose: 'replicates', times: replicates, mu: replicateMu } as const] : []),
    ];
    return { resampleSize, replicates, spendings };
  },
);

function paperPlan({ n, replicates: chosen }: PlanProblem, mu: number): PlanChoice {
  const replicates = chosen ?? Math.min(paperReplicates({ n, mu }), MAX_PAPER_REPLICATES);
  const replicateMu = mu / Math.sqrt(BOOTSTRAP_PRICE * replicates);
  return { resampleSize: n, replicates, replicateMu, centreMu: 0 };
}
