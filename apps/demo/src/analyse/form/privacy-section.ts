import type { Design, EpsilonDelta, TuningOptions } from 'dpboot';
import type { FieldsByArgument } from '../../ui/blame.js';
import { readNumber, readOptionalNumber } from '../../ui/entries.js';
import { disclosure, pair, textField } from '../../ui/fields.js';
import { checkTotal } from '../spending.js';

const PLANNED = { placeholder: 'Planned' };

/** The budget of one release, the total for its data, and the choices that shape the plan. */
export function createPrivacySection(guesses: HTMLElement) {
  const epsilon = textField('ε to spend', { value: '1' });
  const delta = textField('δ to spend', { value: '1e-6' });
  const totalEpsilon = textField('Total ε', { value: '10' });
  const totalDelta = textField('Total δ', {
    value: '1e-5',
    hint: 'The page refuses a release that would pass either total.',
  });
  const replicates = textField('Resamples, B', PLANNED);
  const resampleSize = textField('Rows in each, m', PLANNED);
  const options = disclosure(
    'Total budget, plan and guesses',
    pair(totalEpsilon, totalDelta),
    pair(replicates, resampleSize),
    guesses,
  );

  return {
    options,
    charge: pair(epsilon, delta),
    fields: (): FieldsByArgument => ({
      epsilon,
      delta,
      privacy: epsilon,
      'total.epsilon': totalEpsilon,
      'total.delta': totalDelta,
      replicates,
      resampleSize,
    }),
    readDesign: (): TuningOptions & { privacy: EpsilonDelta } => ({
      privacy: { epsilon: readNumber(epsilon, 'Give ε'), delta: readNumber(delta, 'Give δ') },
      replicates: readOptionalNumber(replicates),
      resampleSize: readOptionalNumber(resampleSize),
    }),
    readTotal: () =>
      checkTotal({
        epsilon: readNumber(totalEpsilon, 'Give a total ε'),
        delta: readNumber(totalDelta, 'Give a total δ'),
      }),
    /** The planner's choices stand in the fields that would replace them. */
    showPlan(plan?: Design): void {
      const planned = (value?: number): string => (plan?.replicates ? String(value) : 'Planned');
      replicates.control.placeholder = planned(plan?.replicates);
      resampleSize.control.placeholder = planned(plan?.resampleSize);
    },
  };
}
