import type { ParameterSpec, Statistic } from '@dpboot/mechanisms';
import { scaleOf } from '@dpboot/mechanisms/internal';
import { type Basis, centredBasis, type Coefficient, coefficientsOf } from './basis.js';
import type { Model } from './features.js';

/** A regression with no penalty, whatever its method. */
export interface OrdinaryFit extends Pick<Statistic, 'name' | 'settings' | 'parameters'> {
  readonly model: Model;
  readonly basis: Basis;
  readonly coefficients: readonly Coefficient[];
}

/** In the centred basis with this constant. A model with no bounds on its outcome is logistic. */
export function ordinaryFit(name: string, model: Model, constant = 1): OrdinaryFit {
  const { features, names, bounds, settings } = model;
  const basis = centredBasis(features, constant);
  const scale = bounds && scaleOf(bounds);
  const units = scale && { origin: scale.middle, unit: scale.halfWidth };
  const parameters = names.map((term): ParameterSpec => ({
    name: term,
    range: (names.length === 1 && bounds) || [null, null],
    ...(!bounds && { scale: 'log-odds' }),
    effect: true,
  }));
  const coefficients = coefficientsOf(model, basis, units);
  return { name, settings, parameters, model, basis, coefficients };
}
