import { deviation, type Query } from '../losses/chernoff.js';
import { type Focus, gridFor, MIN_TIGHT_DELTA, sketchFocus, spacingFor } from '../losses/grid.js';
import type { Step } from '../losses/steps.js';
import { type UpperProfile, upperProfile } from './upper-profile.js';

/** One pass is the rule. More are for heavy tails, where Chernoff's bound places the first badly. */
const MAX_PASSES = 4;
/** A pass is repeated if its answer calls for a spacing this many times finer… */
const MAX_COARSENESS = 1.7;
/** …or if its allowance for round-off is more than this share of δ. */
const MAX_ALLOWANCE = 1e-3;

/** The profile that answers the query best, among those tried. Each of them is a true bound. */
export function tightProfile(steps: readonly Step[], query: Query): UpperProfile {
  let focus = sketchFocus(steps, query);
  if ('epsilon' in query) focus = { ...focus, delta: Math.max(focus.delta, MIN_TIGHT_DELTA) };
  let aim = query;
  let best: { profile: UpperProfile; answer: number } | undefined;
  for (let pass = 1; ; pass++) {
    const profile = upperProfile(gridFor(steps, focus, aim));
    const epsilon = 'epsilon' in query ? query.epsilon : profile.epsilon(query.delta);
    const delta = 'delta' in query ? query.delta : profile.delta(epsilon);
    const answer = 'delta' in query ? epsilon : delta;
    if (best && !(answer < best.answer)) return best.profile;
    best = { profile, answer };
    if (pass === MAX_PASSES || answer === 0 || answer === Infinity) return profile;

    const next = refocus(profile, epsilon, delta);
    const isCoarse = spacingFor(steps, focus) > MAX_COARSENESS * spacingFor(steps, next);
    const isNoisy = profile.allowance(epsilon) > MAX_ALLOWANCE * delta;
    const isCutShort = 'epsilon' in query && delta < focus.delta / 100;
    if (!isCoarse && !isNoisy && !isCutShort) return profile;
    if ('epsilon' in query && delta < MIN_TIGHT_DELTA) return profile;
    [focus, aim] = [next, { epsilon }];
  }
}

function refocus(profile: UpperProfile, epsilon: number, delta: number): Focus {
  const spread = deviation(profile.grid);
  const step = Math.max(epsilon / 100, profile.grid.spacing);
  const tilt = Math.log(profile.delta(Math.max(0, epsilon - step)) / delta) / step;
  return { epsilon, delta, spread, tilt: Math.max(0, tilt) };
}
