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

/** A budget shared out, with the accountant's certificate for the whole of it. */
export interface Allocation {
  readonly resampleSize: number;
  readonly replicates: number;
  /** The pilots in order, then the centre if it is separate, then the replicates. */
  readonly spendings: readonly Spending[];
  readonly epsilon: number;
  readonly delta: number;
}

interface Request {
  readonly problem: PlanProblem;
  readonly target: PrivacyTarget;
  readonly pilots: readonly { readonly times: number; readonly share: number }[];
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
  return events.length === 1 ? events[0] : composeEvents(events);
}

/** Chooses a plan, then has the accountant scale all its noise together to meet the target. */
export const allocate = memoize(({ problem, target, pilots }: Request): Allocation => {
  const { n } = problem;
  const mu = equivalentMu(target);
  const delta = target.delta ?? DEFAULT_DELTA;
  const pilotShare = pilots.reduce((sum, { share }) => sum + share, 0);
  const { resampleSize, replicates, replicateMu, centreMu } =
    'accounting' in target
      ? paperPlan(problem, mu * Math.sqrt(1 - pilotShare))
      : searchPlan(problem, { mu, delta }, pilotShare);

  const everDrawn = chanceDrawn(n, resampleSize * replicates);
  if (centreMu === 0 && everDrawn <= delta && !('accounting' in target)) {
    const message =
      `a row is in any of ${replicates} resamples of ${resampleSize} with a chance below δ, so δ ` +
      `alone would excuse having no noise. Use the 'separate' centre, more draws or a smaller δ`;
    throw new DpbootError('INVALID_ARGUMENT', message, { argument: 'centre' });
  }

  const draft: Spending[] = [
    ...pilots.map(({ times, share }): Spending => ({
      purpose: 'pilot',
      times,
      mu: mu * Math.sqrt(share / times),
    })),
    ...(centreMu > 0 ? [{ purpose: 'centre', times: 1, mu: centreMu } as const] : []),
    { purpose: 'replicates', times: replicates, mu: replicateMu },
  ];
  const scaled = (x: number): Spending[] =>
    draft.map((spending) => ({ ...spending, mu: x * (spending.mu / replicateMu) }));
  const build = (x: number): PrivacyEvent => eventOf(scaled(x), n, resampleSize);
  const certifiedMu = calibrate(build, target, { guess: replicateMu });
  const epsilon = account(build(certifiedMu)).epsilon(delta).upper;
  return { resampleSize, replicates, spendings: scaled(certifiedMu), epsilon, delta };
});

function paperPlan({ n, replicates: chosen }: PlanProblem, mu: number): PlanChoice {
  const replicates = chosen ?? Math.min(paperReplicates({ n, mu }), MAX_PAPER_REPLICATES);
  const replicateMu = mu / Math.sqrt(BOOTSTRAP_PRICE * replicates);
  return { resampleSize: n, replicates, replicateMu, centreMu: 0 };
}
