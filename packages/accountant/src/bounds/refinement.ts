import { deviation, type Query } from '../losses/chernoff.js';
import {
  type Focus,
  type Grid,
  gridFor,
  MIN_TIGHT_DELTA,
  sketchFocus,
  spacingFor,
} from '../losses/grid.js';
import type { Step } from '../losses/steps.js';
import { estimatedProfile, type GridProfile, upperProfile } from './upper-profile.js';

/** One pass is the rule. More are for heavy tails, where Chernoff's bound places the first badly. */
const MAX_PASSES = 4;
/** A pass is repeated if its answer calls for a spacing this many times finer… */
const MAX_COARSENESS = 1.7;
/** …or if its allowance for round-off is more than this share of δ. */
const MAX_ALLOWANCE = 1e-3;
/** An estimate is too inexact where the allowance for round-off is more than this share of δ. */
const MAX_ESTIMATED_ALLOWANCE = 1e-5;

/** Whether a result must be a bound from above, or may be a quick prediction of that bound. */
export type Rigour = 'upper' | 'estimate';

/** One grid's answer to a query. `profile` and the point on it may be estimates. */
interface Pass {
  readonly profile: GridProfile;
  readonly epsilon: number;
  readonly delta: number;
  bound(): GridProfile;
}

/** A calibration asks for an estimate and then for its bound, and its caller for that bound again. */
const latest = new WeakMap<readonly Step[], { key: string; pass: Pass }>();

/** The profile that answers the query best, among the grids tried. */
export function tightProfile(steps: readonly Step[], query: Query, rigour: Rigour): GridProfile {
  const key = JSON.stringify(query);
  const known = latest.get(steps);
  const pass = known?.key === key ? known.pass : bestPass(steps, query);
  latest.set(steps, { key, pass });
  return rigour === 'estimate' ? pass.profile : pass.bound();
}

function bestPass(steps: readonly Step[], query: Query): Pass {
  let focus = sketchFocus(steps, query);
  if ('epsilon' in query) focus = { ...focus, delta: Math.max(focus.delta, MIN_TIGHT_DELTA) };
  let aim = query;
  let best: { pass: Pass; answer: number } | undefined;
  for (let count = 1; ; count++) {
    const pass = passOver(gridFor(steps, focus, aim), query);
    const { profile, epsilon, delta } = pass;
    const answer = 'delta' in query ? epsilon : delta;
    if (best && !(answer < best.answer)) return best.pass;
    best = { pass, answer };
    if (count === MAX_PASSES || answer === 0 || answer === Infinity) return pass;

    const next = refocus(profile, epsilon, delta);
    const isCoarse = spacingFor(steps, focus) > MAX_COARSENESS * spacingFor(steps, next);
    const isNoisy = profile.allowance(epsilon) > MAX_ALLOWANCE * delta;
    const isCutShort = 'epsilon' in query && delta < focus.delta / 100;
    if (!isCoarse && !isNoisy && !isCutShort) return pass;
    if ('epsilon' in query && delta < MIN_TIGHT_DELTA) return pass;
    [focus, aim] = [next, { epsilon }];
  }
}

function passOver(grid: Grid, query: Query): Pass {
  let upper: GridProfile | undefined;
  const bound = (): GridProfile => (upper ??= upperProfile(grid));
  const read = (profile: GridProfile): Pass => {
    const epsilon = 'epsilon' in query ? query.epsilon : profile.epsilon(query.delta);
    const delta = 'delta' in query ? query.delta : profile.delta(epsilon);
    return { profile, epsilon, delta, bound };
  };
  const estimate = estimatedProfile(grid);
  const pass = estimate && read(estimate);
  const isClear = pass && estimate.allowance(pass.epsilon) < MAX_ESTIMATED_ALLOWANCE * pass.delta;
  return isClear && pass.epsilon < Infinity ? pass : read(bound());
}

function refocus(profile: GridProfile, epsilon: number, delta: number): Focus {
  const spread = deviation(profile.grid);
  const step = Math.max(epsilon / 100, profile.grid.spacing);
  const tilt = Math.log(profile.delta(Math.max(0, epsilon - step)) / delta) / step;
  return { epsilon, delta, spread, tilt: Math.max(0, tilt) };
}
