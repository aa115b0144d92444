import { account, equivalentMu, parseEvent } from '@dpboot/accountant';
import { chiSquareCdf, DpbootError, showValue } from '@dpboot/numeric';
import {
  checkStatistic,
  type ParameterSpec,
  parametersAt,
  type Statistic,
  underPolicy,
} from '../definitions/statistic.js';
import { eventOf, eventTogether } from '../planning/allocation.js';
import { cdfProblems } from './noisy-cdf.js';
import { parseRelease } from './parse-release.js';
import {
  type Guarantee,
  type NoiseStep,
  type Release,
  type ReleasedParameter,
  unitNoise,
} from './release.js';
import { sampleVariance } from './sample-variance.js';

/** What {@link verifyRelease} found. */
export interface Verification {
  /** Whether there are no problems. */
  readonly ok: boolean;
  /** The certified ε of the release's event at its δ, computed afresh. */
  readonly epsilon: number;
  /** Each claim that does not hold, as a sentence. */
  readonly problems: readonly string[];
}

/** Two versions of the accountant, or two engines, may differ a little in how tight they are. */
const ACCOUNTING_SLACK = 1.002;
const ROUND_OFF = 1e-9;
/** The chance that an honest parameter's replicates are called too quiet. */
const FALSE_ALARM = 1e-9;

/**
 * Recomputes a release's guarantee from its event, and checks that the stated noise fits it. With
 * the statistic, it also checks the stated sensitivities and units. It cannot show that the noise was drawn
 * honestly, only that the replicates are not plainly quieter than stated.
 */
export function verifyRelease(input: Release, statistic?: Statistic): Verification {
  const release = parseRelease(input);
  const { epsilon, problems } = verifyGuarantee(release.privacy, release.private);
  problems.unshift(...ownProblems(release, statistic));
  return { ok: problems.length === 0, epsilon, problems };
}

/** The same for releases under one guarantee, whose event must be all of theirs. */
export function verifyTogether(
  whole: { private: boolean; n: number; privacy: Guarantee; releases: readonly Release[] },
  statistics: readonly (Statistic | undefined)[] = [],
): Verification {
  const releases = whole.releases.map(parseRelease);
  const isPrivate = whole.private && releases.every((release) => release.private);
  const { epsilon, problems } = verifyGuarantee(whole.privacy, isPrivate);
  const claim = ({ epsilon, delta, target }: Guarantee): string =>
    JSON.stringify([epsilon, delta, target]);
  const event = eventTogether(releases.map(({ privacy }) => privacy.event));
  if (JSON.stringify(parseEvent(event)) !== JSON.stringify(parseEvent(whole.privacy.event))) {
    problems.push('Its event is not that of its questions together.');
  }
  const [unit] = releases.map(({ statistic }) => statistic.settings.person);
  releases.forEach((release, index) => {
    const own = ownProblems(release, statistics[index]);
    if (release.n !== whole.n || release.statistic.settings.person !== unit) {
      own.push('It is not about the same people as the others.');
    }
    if (claim(release.privacy) !== claim(whole.privacy)) own.push('It states another guarantee.');
    problems.push(...own.map((problem) => `Question ${index + 1}: ${problem}`));
  });
  return { ok: problems.length === 0, epsilon, problems };
}

function ownProblems(release: Release, asked: Statistic | undefined): string[] {
  const problems = [...noiseProblems(release), ...parameterProblems(release)];
  if (!asked) return problems;
  checkStatistic(asked);
  try {
    const statistic = underPolicy(asked, release.missing);
    return [
      ...problems,
      ...sensitivityProblems(release, statistic),
      ...unitProblems(release, statistic),
    ];
  } catch (error) {
    if (!(error instanceof DpbootError)) throw error;
    return [...problems, `Its statistic cannot have made it: ${error.message}.`];
  }
}

function verifyGuarantee({ event, epsilon: stated, delta, target }: Guarantee, isPrivate: boolean) {
  const accounting = account(event);
  const epsilon = accounting.epsilon(delta).upper;
  const problems = [];
  if (!isPrivate) problems.push('A seeded random source made it, so it is not private.');
  if (epsilon > stated * ACCOUNTING_SLACK) {
    problems.push(`Its event has ε = ${epsilon}, above the stated ${stated}.`);
  }
  const isWithinTarget =
    'accounting' in target ||
    (delta <= target.delta &&
      ('epsilon' in target
        ? stated <= target.epsilon
        : accounting.mu(target.delta).upper <= target.mu * ACCOUNTING_SLACK));
  if (!isWithinTarget) problems.push('It spends more than the budget that it names.');
  return { epsilon, problems };
}

function noiseProblems(release: Release): string[] {
  const { noise, n, resampleSize, replicates, centre } = release;
  const problems = noise
    .filter(({ sensitivity, noiseSd, mu }) => sensitivity / noiseSd > mu)
    .map(({ purpose }) => `The noise on the ${purpose} is too small for the μ that it claims.`);

  const main = noise.filter(({ purpose }) => purpose !== 'pilot');
  const wanted = [centre === 'separate' && 'centre 1', replicates > 0 && `replicates ${replicates}`]
    .filter(Boolean)
    .join();
  const isComplete =
    main.map(({ purpose, times }) => `${purpose} ${times}`).join() === wanted &&
    main[0] === noise[noise.length - main.length];
  const event = JSON.stringify(parseEvent(eventOf(noise, n, resampleSize)));
  if (!isComplete || event !== JSON.stringify(release.privacy.event)) {
    problems.push('Its event does not describe the noisy values that it lists.');
  }
  return problems;
}

function parameterProblems(release: Release): string[] {
  const unit = unitNoise(release);
  const df = release.replicates - 1;
  return release.parameters.flatMap(({ name, values, cdf }) => {
    if (cdf) return cdfProblems(name, cdf, release);
    if (!values) return [];
    const fits = (['noiseSd', 'centreNoiseSd'] as const).every(
      (key) => Math.abs(values[key] / values.gain / unit[key] - 1) < ROUND_OFF,
    );
    if (!fits) return [`The noise stated for ${showValue(name)} is not the noise of its event.`];
    const variance = sampleVariance(values.replicates, values.noiseSd);
    if (chiSquareCdf(df * variance, df) >= FALSE_ALARM) return [];
    return [`The replicates of ${showValue(name)} vary less than their stated noise alone would.`];
  });
}

function sensitivityProblems(release: Release, { method }: Statistic): string[] {
  const { n, resampleSize, replicates, noise, share = 1 } = release;
  const mu = equivalentMu(release.privacy.target) * Math.sqrt(share);
  const main = (purpose: NoiseStep['purpose'], times: number, rows: number) => ({
    ...{ purpose, times, dimension: method.dimension },
    sensitivity: method.sensitivity(rows),
  });
  const needed = [
    ...(method.pilots?.(n, mu) ?? []).map((pilot) => ({ ...pilot, purpose: 'pilot' })),
    ...(release.centre === 'separate' ? [main('centre', 1, n)] : []),
    ...(method.isDirect ? [] : [main('replicates', replicates, resampleSize)]),
  ];
  const fits =
    needed.length === noise.length &&
    needed.every(({ purpose, times, dimension, sensitivity }, i) => {
      const rounded = sensitivity + noise[i].lattice * Math.sqrt(dimension) * (1 - ROUND_OFF);
      return (
        purpose === noise[i].purpose && times <= noise[i].times && rounded <= noise[i].sensitivity
      );
    });
  return fits ? [] : ['The stated sensitivities are below those of its statistic and bounds.'];
}

/** Sensitivities are in scaled units, so only the parameters show bounds that were changed. */
function unitProblems(release: Release, statistic: Statistic): string[] {
  const outline = (name: string, parameters: readonly ParameterSpec[]): string =>
    JSON.stringify([name, parameters.map(({ name, range }) => [name, range])]);
  const { n, foundBounds } = release;
  const { method } = (foundBounds && statistic.method.within?.(foundBounds)) ?? statistic;
  const influence = n * method.sensitivity(n) * (1 - ROUND_OFF);
  // Gains that rest on no assumption about the data are the same in every release.
  const { gains, assumption } = method.outlook({ n });
  const hasUnits = ({ values }: ReleasedParameter, index: number): boolean =>
    !values ||
    (values.influence / values.gain >= influence &&
      (!!assumption || values.gain >= gains[index] * (1 - ROUND_OFF)));
  const fits =
    outline(statistic.name, parametersAt(statistic, n, foundBounds)) ===
      outline(release.statistic.name, release.parameters) && release.parameters.every(hasUnits);
  return fits ? [] : ['Its parameters are not those of its statistic and bounds.'];
}
