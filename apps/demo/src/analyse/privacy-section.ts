import type { EpsilonDelta, TuningOptions } from 'dpboot';
import type { FieldsByArgument } from '../ui/blame.js';
import { readNumber, readOptionalNumber } from '../ui/entries.js';
import { disclosure, fieldset, pair, textField } from '../ui/fields.js';
import { checkTotal } from './spending.js';

const PLANNED = { placeholder: 'Planned' };

/** The budget of one release, the total for its data, and the choices that shape the plan. */
export function createPrivacySection() {
  const epsilon = textField('ε for this release', { value: '1' });
  const delta = textField('δ for this release', { value: '1e-6' });
  const totalEpsilon = textField('Total ε', { value: '10' });
  const totalDelta = textField('Total δ', {
    value: '1e-5',
    hint: 'The page refuses a release that would pass either total.',
  });
  const replicates = textField('Resamples, B', PLANNED);
  const resampleSize = textField('Rows in each, m', PLANNED);
  const sd = textField('Guess at the standard deviation', {
    hint: 'It changes only the width to expect. Use public knowledge.',
  });
  const options = disclosure(
    'Total budget, plan and forecast',
    pair(totalEpsilon, totalDelta),
    pair(replicates, resampleSize),
    sd.node,
  );

  return {
    node: fieldset('3. Budget', pair(epsilon, delta), options),
    fields: (): FieldsByArgument => ({
      epsilon,
      delta,
      privacy: epsilon,
      'total.epsilon': totalEpsilon,
      'total.delta': totalDelta,
      replicates,
      resampleSize,
      sd,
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
    /** A guess is about one statistic of one column, so it must not outlive them. */
    setGuess: (text: string): void => void (sd.control.value = text),
    readSd: () => readOptionalNumber(sd),
  };
}
