import type { Release, ReleasedParameter } from '@dpboot/mechanisms';
import { type Inference, limitsOf } from './inference.js';
import { bootstrapInference } from './methods.js';
import type { Request } from './options.js';
import { quantileInference } from './quantiles/inversion.js';
import { comparedInference } from './quantiles/comparison.js';

/** What the release says about a parameter, by the kind of its values. `null` if noise hides it. */
export function infer(
  release: Release,
  parameter: ReleasedParameter,
  request: Request,
): Inference | null {
  const { values, cdf, contrast } = parameter;
  if (values) return bootstrapInference(release, values, limitsOf(parameter), request);
  if (cdf) return quantileInference(cdf, limitsOf(parameter), request.scope);
  if (!contrast) return null;
  // Only quantiles are compared this way, so a file cannot chain comparisons without end.
  const [later, first] = contrast.of
    .map((place) => release.parameters[place])
    .map((group) => group.cdf && quantileInference(group.cdf, limitsOf(group), request.scope));
  return later && first ? comparedInference(contrast.kind, later, first, request.side) : null;
}
