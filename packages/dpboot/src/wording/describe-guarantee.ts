import { account, parsePrivacyTarget, type PrivacyEvent } from '@dpboot/accountant';
import type { Design, Guarantee, Release } from '@dpboot/mechanisms';
import { checkNonNegative, checkObject, checkOpenProbability } from '@dpboot/numeric';
import type { StudyRelease } from '../study/release/study-release.js';
import { exactly, percent, toDigits } from './decimal.js';
import { personOf } from './describe-scope.js';

/** A privacy loss is rounded up to this many digits. */
const LOSS_DIGITS = 3;
/** The false-alarm rate at which the best attack is described. */
const FALSE_ALARMS = 0.05;

/**
 * The guarantee of a release or a plan in plain words, as paragraphs: what is spent, what it
 * promises, and how well the best possible attack could do. Every figure is rounded to the safe side.
 *
 * @example
 * ```ts
 * import { describeGuarantee, planRelease, proportion } from 'dpboot';
 *
 * const privacy = { epsilon: 1, delta: 1e-6 };
 * const plan = planRelease(proportion({ column: 'smoker' }), { n: 5000, privacy });
 * console.log(describeGuarantee(plan).join('\n'));
 * ```
 */
export function describeGuarantee(
  design: Pick<Design, 'privacy'> | Release | StudyRelease,
): string[] {
  checkObject('release', design);
  return describeProtection(design, personOf(design));
}

/** The same, given the column that says which rows are one person's, which a plan does not hold. */
export function describeProtection(
  design: Pick<Design, 'privacy'> & { readonly private?: boolean },
  person: string | undefined,
): string[] {
  checkObject('privacy', checkObject('release', design).privacy);
  const loss = describeLoss(design.privacy);
  if ('private' in design && !design.private) {
    return [
      'There is no guarantee: whoever knows or guesses the seed can take the noise out. ' +
        `With secure noise, the same run would spend ${loss}.`,
    ];
  }
  const unit =
    person === undefined
      ? 'This assumes one row a person, and that the number of rows'
      : `Your record is all the rows with your ${person}, however many. This assumes that the number of people`;
  return [
    `${'private' in design ? 'Privacy spent' : 'Privacy to spend'}: ${loss}.`,
    `${describeAttack(design.privacy, person === undefined ? 'row' : 'person')} ${unit} ` +
      'and the settings are public. Each further release from the same people adds to it.',
  ];
}

/** Such as "ε = 1, δ = 1e-6". */
export function describeLoss(guarantee: Guarantee): string {
  if (guarantee.epsilon === Infinity) return 'no finite ε';
  const epsilon = checkNonNegative('privacy.epsilon', guarantee.epsilon);
  const delta = checkOpenProbability('privacy.delta', guarantee.delta);
  const target = parsePrivacyTarget(guarantee.target);
  const rounded = toDigits(epsilon, LOSS_DIGITS, 'up');
  // Rounding up must not make it look as if the budget was passed.
  const isAtTarget = 'epsilon' in target && epsilon <= target.epsilon && target.epsilon < +rounded;
  const loss = `ε = ${isAtTarget ? exactly(target.epsilon) : rounded}, δ = ${exactly(delta)}`;
  if ('epsilon' in target) return loss;
  const kind = 'accounting' in target ? 'only in the limit' : 'Gaussian differential privacy';
  return `${loss} (μ = ${exactly(target.mu)}, ${kind})`;
}

/** What the best test of one person's row can do against an event. */
export function describeAttack(
  { event, delta }: { event: PrivacyEvent; delta: number },
  unit = 'row',
): string {
  // The curve is a bound at any δ. At the release's own, it is already at hand.
  const curve = account(event).tradeoff(delta);
  const accuracy = (1 + curve.advantage()) / 2;
  const power = 1 - curve.at(FALSE_ALARMS);
  return (
    `Someone who knows every other ${unit}, and must guess which of two equally likely records is ` +
    `yours, is right at most ${percent(accuracy, 2, 'up')} of the time, where a coin gets 50%. ` +
    `A test for your record that raises ${percent(FALSE_ALARMS, 2)} false alarms finds it at ` +
    `most ${percent(power, 2, 'up')} of the time.`
  );
}
