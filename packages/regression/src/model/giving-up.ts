import { CAP_ADVICE, type Linearisation, type Unresolved } from '@dpboot/mechanisms/internal';
import { norm, showValue } from '@dpboot/numeric';
import type { Basis } from './basis.js';
import type { Model } from './features.js';

/** A warning names the features with this share of the largest part in the weak direction. */
const NAMED_SHARE = 0.5;

/** The warnings of one fit, for a coefficient whose interval is the whole range. */
export interface Reasons {
  /** From a weak direction in the model's basis. */
  weak(direction: Float64Array): Unresolved;
  /** From the index of a feature, or −1 for everyone. */
  rare(feature: number): Unresolved;
  readonly unsettled: Unresolved;
}

export function reasonsOf({ features, bounds }: Model, basis: Basis, isCapped: boolean): Reasons {
  const isBinary = !bounds;
  const advice = isCapped ? '' : ` ${CAP_ADVICE}.`;
  const rareOutcome = 'The outcome may be rare or nearly decided by the features';
  const causes =
    `${isBinary ? `${rareOutcome}, a` : 'A'} feature may be nearly constant or follow from the ` +
    'others, or a level may be rare.';
  return {
    weak(direction) {
      const parts = basis.terms.map(({ at, width }) => norm(direction.subarray(at, at + width)));
      const named = features
        .filter((_, index) => parts[index] >= NAMED_SHARE * Math.max(...parts))
        .map(({ name }) => showValue(name));
      const subject = named.length > 0 ? `the effect of ${named.join(', ')}` : 'the intercept';
      const warning =
        `The release holds too little information on ${subject}, so the interval is the whole ` +
        `range. ${causes} More rows, a larger budget, tighter bounds, or fewer features or levels ` +
        `would help.${advice}`;
      return { warning };
    },
    rare(feature) {
      const where = feature < 0 ? '' : ` for some values of ${showValue(features[feature].name)}`;
      const warning =
        `One of the two outcomes is too rare${where} to be told from never, so the interval is the ` +
        `whole range. More rows, a larger budget, fewer levels, or a penalty would help.${advice}`;
      return { warning };
    },
    unsettled: {
      warning:
        'The fit did not settle, so the interval is the whole range. ' +
        `${isBinary ? rareOutcome : 'Few outcomes may lie near this quantile'}. More rows, a ` +
        `larger budget, fewer features or levels, or a penalty would help.${advice}`,
    },
  };
}

/** About the share by which a feature that moves the log-odds by 0.8, if left out, shrinks the rest. */
const SHRINKAGE = 0.1;

/**
 * Widens a logistic fit that gave up on a numeric feature. Leaving a feature unfitted shrinks the other
 * log-odds towards 0 even if it is independent of them, which no overlap of directions shows.
 */
export function allowForUnfitted(
  { terms }: Basis,
  readings: (Linearisation | Unresolved)[],
): (Linearisation | Unresolved)[] {
  if (terms.every((term) => 'codes' in term || 'value' in readings[term.at])) return readings;
  return readings.map((reading) =>
    'value' in reading
      ? { ...reading, extraSd: Math.hypot(reading.extraSd ?? 0, SHRINKAGE * reading.value) }
      : reading,
  );
}
