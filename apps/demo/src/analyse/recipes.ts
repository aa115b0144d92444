import { equivalentCode, equivalentCommand, type RecipeOptions, type Release } from 'dpboot';

export interface Recipes {
  readonly command: string;
  readonly code: string;
}

/** A task of its own because it plans the release again, which the intervals need not wait for. */
export function recipes({ release, ...options }: { release: Release } & RecipeOptions): Recipes {
  return { command: equivalentCommand(release, options), code: equivalentCode(release, options) };
}
