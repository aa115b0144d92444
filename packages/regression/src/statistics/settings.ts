import type { Setting } from '@dpboot/mechanisms';
import { checkCap } from '@dpboot/mechanisms/internal';
import { DpbootError } from '@dpboot/numeric';

const LIST = new Intl.ListFormat('en-GB');

export function outcomeSetting(holds: 'number' | 'binary'): Setting {
  const kind = holds === 'number' ? 'a number' : 'yes/no, true/false or 1/0';
  return {
    key: 'outcome',
    kind: 'column',
    holds,
    label: 'Outcome',
    help: `the column to explain: ${kind}`,
  };
}

export const FEATURES: Setting = {
  key: 'features',
  kind: 'features',
  label: 'Features',
  help: 'the columns that explain it',
};

export const PENALTY: Setting = {
  key: 'penalty',
  kind: 'number',
  placeholder: 'c',
  label: 'Penalty',
  help: 'shrink by c·‖θ‖²; the intervals are then for the penalised coefficients',
  optional: true,
};

/** Whether a penalty was given. It refuses the cap beside one. */
export function isPenalised({ penalty, cap }: Record<string, unknown>): boolean {
  const isCapped = checkCap(cap);
  if (penalty === undefined || penalty === 0) return false;
  if (!isCapped) return true;
  const message =
    "cap cannot go with penalty, which already bounds one person's pull. Leave out the penalty " +
    'for the ordinary coefficients';
  throw new DpbootError('INVALID_ARGUMENT', message, { argument: 'cap' });
}

/** A title such as "Linear regression of wage on education". */
export function describeFit(kind: string, settings: Readonly<Record<string, unknown>>): string {
  const { outcome, features, penalty, tau } = settings;
  const name = penalty ? `Penalised ${kind.toLowerCase()}` : kind;
  const quantile = typeof tau === 'number' ? ` (τ = ${tau})` : '';
  const on = LIST.format(Object.keys(features as object)) || 'a constant';
  return `${name} regression${quantile} of ${outcome as string} on ${on}`;
}
