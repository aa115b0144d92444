import type { Setting } from '@dpboot/mechanisms';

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

/** A title such as "Linear regression of wage on education". */
export function describeFit(kind: string, settings: Readonly<Record<string, unknown>>): string {
  const { outcome, features, penalty, tau } = settings;
  const name = penalty ? `Penalised ${kind.toLowerCase()}` : kind;
  const quantile = typeof tau === 'number' ? ` (τ = ${tau})` : '';
  const on = LIST.format(Object.keys(features as object)) || 'a constant';
  return `${name} regression${quantile} of ${outcome as string} on ${on}`;
}
