import {
  approximateTradeoff,
  bootstrapTradeoff,
  gaussianTradeoff,
  identityTradeoff,
  laplaceTradeoff,
  subsampleTradeoff,
  type Tradeoff,
  tradeoffFromProfile,
} from '@dpboot/fdp';
import { DpbootError } from '@dpboot/numeric';
import type { ComposeEvent, PrivacyEvent, RepeatEvent } from './events.js';
import { UNDERFLOW } from './round-off.js';

/** A symmetric tradeoff function, and how often it is composed. */
export interface Step {
  readonly curve: Tradeoff;
  readonly times: number;
  /** Its μ, if it is Gaussian. */
  readonly mu?: number;
  /** By how much the curve may overstate δ, through a binomial tail that was cut off. */
  readonly slack: number;
}

type Single = Exclude<PrivacyEvent, RepeatEvent | ComposeEvent>;

/** An event with its repeats multiplied out: all plain Gaussians as one μ, and the other parts. */
export interface Flattened {
  readonly mu: number;
  readonly parts: readonly { readonly event: Exclude<Single, { mu: number }>; times: number }[];
}

/** The allowance for round-off grows with the steps. At this many it is 0.2% of δ. */
const MAX_TIMES = 1e9;
/** Each distinct step costs a transform. */
const MAX_STEPS = 2000;
/** The closed forms in all the steps; a bootstrap has up to 30 when m ≤ n. */
const MAX_COST = 30_000;
/** Each composition inside a resample, and each bootstrap without a closed form, takes a while. */
const MAX_INNER_CURVES = 8;
/** The curves of (ε, δ) events are small, so they count for this much of one. */
const POLYGON_SHARE = 1 / 64;
/** Bounds the binomial tail that `bootstrapTradeoff` moves to the safe side. */
const BOOTSTRAP_SLACK = 1e-31;

/** Flattens the repeats and compositions of a checked event. Equal parts are counted together. */
export function flatten(root: PrivacyEvent): Flattened {
  const parts = new Map<string, Flattened['parts'][number]>();
  let mu = 0;
  const visit = (event: PrivacyEvent, times: number): void => {
    if (event.kind === 'repeat') visit(event.of, times * event.times);
    else if (event.kind === 'compose') event.events.forEach((part) => visit(part, times));
    else if (event.kind === 'subsample' && event.m === event.n) visit(event.of, times);
    else if (event.kind === 'gaussian') {
      if (event.mu > 0) mu = Math.hypot(mu, event.mu * Math.sqrt(times));
    } else {
      const key = JSON.stringify(event);
      parts.set(key, { event, times: times + (parts.get(key)?.times ?? 0) });
    }
  };
  visit(root, 1);
  return { mu, parts: [...parts.values()] };
}

/** The steps of a checked event. `compose` gives the curve of a composition inside a resample. */
export function stepsOf(root: PrivacyEvent, compose: (steps: Step[]) => Tradeoff): Step[] {
  let innerCurves = 0;
  let cost = 0;
  const charge = (share: number, nesting: string): void => {
    innerCurves += share;
    if (innerCurves <= MAX_INNER_CURVES) return;
    const message =
      `cannot analyse ${nesting}: the event has too many resamples of something other than ` +
      'Gaussian or Laplace noise. Use fewer distinct ones, or move the resample inside';
    throw new DpbootError('UNSUPPORTED_EVENT', message, { argument: 'event' });
  };

  const curveOf = (event: Flattened['parts'][number]['event']): Omit<Step, 'times'> => {
    if (event.kind === 'laplace') return { curve: laplaceTradeoff(event.epsilon), slack: 0 };
    if (event.kind === 'tradeoff') return { curve: tradeoffFromProfile(event.profile), slack: 0 };
    if (event.kind === 'approximate') {
      return { curve: approximateTradeoff(event.epsilon, event.delta), slack: 0 };
    }
    const nesting = `a ${event.kind} of a ${event.of.kind}`;
    const flat = flatten(event.of);
    const inner = collect(flat);
    const isSingle = inner.length <= 1 && !(inner[0]?.times > 1);
    if (!isSingle) charge(1, nesting);
    const base = isSingle ? (inner[0]?.curve ?? identityTradeoff()) : compose(inner);
    const slack = totalSlack(inner);
    const { n, m = n } = event;
    if (event.kind === 'subsample') return { curve: subsampleTradeoff(base, { n, m }), slack };
    const kind = flat.parts.at(0)?.event.kind ?? 'gaussian';
    if (!isSingle || (kind !== 'gaussian' && kind !== 'laplace')) {
      charge(isSingle && kind === 'approximate' && m <= n ? POLYGON_SHARE : 2, nesting);
    }
    return { curve: bootstrapTradeoff(base, { n, m }), slack: slack + BOOTSTRAP_SLACK };
  };

  const collect = ({ mu, parts }: Flattened): Step[] => {
    if (totalRuns(parts) > MAX_TIMES)
      throw overLimit(`${MAX_TIMES} runs that are not plain Gaussians`);
    if (parts.length > MAX_STEPS) throw overLimit(`${MAX_STEPS} distinct parts`);
    const steps: Step[] = parts.map(({ event, times }) => {
      const step = { ...curveOf(event), times };
      cost += step.curve.profile.cost;
      if (cost > MAX_COST) throw overLimit(`${MAX_COST} group sizes in its distinct resamples`);
      return step;
    });
    if (mu === Infinity) throw overLimit('the greatest μ of double precision');
    steps.push({ curve: gaussianTradeoff(mu), times: 1, mu, slack: 0 });
    return steps.filter(({ curve }) => curve.epsilon(0) > 0);
  };
  return collect(flatten(root));
}

/** How many runs there are in all. */
export function totalRuns(steps: readonly { readonly times: number }[]): number {
  return steps.reduce((sum, { times }) => sum + times, 0);
}

/** By how much the steps together may overstate δ, through cut tails and underflow. */
export function totalSlack(steps: readonly Step[]): number {
  return steps.reduce((sum, { slack, times }) => sum + times * (slack + UNDERFLOW), 0);
}

function overLimit(limit: string): DpbootError {
  const message = `the event has more than ${limit}. Account for it in pieces, and add them in a budget`;
  return new DpbootError('LIMIT_EXCEEDED', message, { argument: 'event' });
}
