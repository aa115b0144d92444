import type { Design, Release } from './release.js';

/** Above this, e^ε exceeds 20,000 and the guarantee says little about any one person. */
const LARGE_EPSILON = 10;

/** What a reader should know about the guarantee of a release or a plan, as sentences. */
export function privacyWarnings(design: Design | Release): string[] {
  const { epsilon, delta, target } = design.privacy;
  const warnings = [];
  if ('private' in design && !design.private) {
    warnings.push('Not private: a seeded random source made this release. Do not publish it.');
  }
  if ('missing' in design && design.missing === 'drop') {
    warnings.push(
      `Rows with a missing value were dropped, so n = ${design.n} is an exact count with no noise. ` +
        'It also shows how many have a value that counts as missing, such as a level that is not ' +
        'listed, and it is outside the guarantee and any ledger. Exclude them to keep it private.',
    );
  }
  if (epsilon > LARGE_EPSILON) {
    warnings.push(`ε is above ${LARGE_EPSILON}, which promises little to any one person.`);
  }
  if (delta > 1 / design.n) {
    warnings.push(
      `δ is above 1/n for these ${design.n} people, so the guarantee would also be met by ` +
        'publishing a few of them. Choose δ well below 1/n.',
    );
  }
  if ('accounting' in target) {
    warnings.push(
      `The noise follows a limit theorem, so μ = ${target.mu} is optimistic. Quote the certified ε.`,
    );
  }
  return warnings;
}
