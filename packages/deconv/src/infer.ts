import type { Release, ReleasedParameter } from '@dpboot/mechanisms';
import { type Inference, limitsOf } from './inference.js';
import { bootstrapInference } from './methods.js';
import type { Request } from './options.js';

/** What the release says about a parameter, by the kind of its values. `null` if noise hides it. */
export function infer(
  release: Release,
  parameter: ReleasedParameter,
  request: Request,
): Inference | null {
  const { values } = parameter;
  return values && bootstrapInference(release, values, limitsOf(parameter), request);
}
