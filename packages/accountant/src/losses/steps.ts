import {
  approximateTradeoff,
  bootstrapTradeoff,
  gaussianTradeoff,
  laplaceTradeoff,
  subsampleTradeoff,
  type Tradeoff,
  tradeoffFromProfile,
} from '@dpboot/fdp';
import { DpbootError } from '@dpboot/numeric';
import type { PrivacyEvent } from '../events/events.js';
import { flatten, type Flattened, type Part } from '../events/flatten.js';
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

/** The allowance for round-off grows with the steps. At this many it is 0.2% of δ. */
const MAX_TIMES = 1e9;
/** Each distinct step costs a transform. */
const MAX_STEPS = 2000;
/** The closed forms in all the steps; a bootstrap has up to 30 when m ≤ n. */
const MAX_COST = 30_000;
/** Bounds the binomial tail that `bootstrapTradeoff` moves to the safe side. */
const BOOTSTRAP_SLACK = 1e-31;

/** The steps of a checked event. `compose` gives the one curve of the steps inside a resample. */
export function stepsOf(root: PrivacyEvent, compose: (steps: Step[]) => Tradeoff): Step[] {
  let cost = 0;
  const curveOf = (event: Part['event']): Omit<Step, 'times'> => {
    if (event.kind === 'laplace') return { curve: laplaceTradeoff(event.epsilon), slack: 0 };
    if (event.kind === 'tradeoff') return { curve: tradeoffFromProfile(event.profile), slack: 0 };
    if (event.kind === 'approximate') {
      return { curve: approximateTradeoff(event.epsilon, event.delta), slack: 0 };
    }
    const inner = collect(flatten(event.of));
    const base = compose(inner);
    const slack = totalSlack(inner);
    const { n, m = n } = event;
    if (event.kind === 'subsample') return { curve: subsampleTradeoff(base, { n, m }), slack };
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
