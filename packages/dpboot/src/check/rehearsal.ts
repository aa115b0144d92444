// Whether a fit gives up depends on the data and the noise together, so the surest test is to run
// it. These runs are seeded, never leave memory, and are read only for what they resolved.
import { confidenceIntervals } from '@dpboot/deconv';
import {
  type AsyncBootstrapOptions,
  insecureSeededRandom,
  privateBootstrapAsync,
  type Release,
  type Table,
} from '@dpboot/mechanisms';
import { type Part, releaseTogetherAsync } from '@dpboot/mechanisms/internal';
import { showValue } from '@dpboot/numeric';
import type { Finding } from './finding.js';

/**
 * Two failures in five runs count as likely. That flags a chance of a half about 8 times in 10, and
 * a chance of 5% about twice in 100.
 */
const RUNS = 5;
const LIKELY = 2;

/** For each question, the results that would probably be unknown. */
export async function rehearse(
  table: Table,
  questions: readonly Part[],
  options: AsyncBootstrapOptions,
): Promise<Finding[][]> {
  const failures = questions.map(() => new Map<string, string[]>());
  const most = (): number =>
    Math.max(0, ...failures.flatMap((own) => [...own.values()].map(({ length }) => length)));
  for (let run = 0; run < RUNS && most() + RUNS - run >= LIKELY; run++) {
    const releases = await release(table, questions, {
      ...options,
      random: insecureSeededRandom(run),
    });
    for (const [index, own] of failures.entries()) {
      for (const [name, reason] of givenUp(releases[index]))
        own.set(name, [...(own.get(name) ?? []), reason]);
    }
  }
  return failures.map((own) => {
    const likely = [...own].filter(([, reasons]) => reasons.length >= LIKELY);
    if (likely.length === 0) return [];
    const names = showValue(likely.map(([name]) => name)).slice(1, -1);
    const [[, [reason]]] = likely;
    return [
      { kind: 'gives-up', message: `The release is likely to give up on ${names}. ${reason}` },
    ];
  });
}

/** A statistic alone may have options that a study's questions may not. */
async function release(
  table: Table,
  questions: readonly Part[],
  options: AsyncBootstrapOptions,
): Promise<readonly Release[]> {
  if (questions.length > 1) return (await releaseTogetherAsync(table, questions, options)).releases;
  return [await privateBootstrapAsync(table.parts![0], questions[0].statistic, options)];
}

function givenUp(release: Release): [name: string, reason: string][] {
  const vague = 'The interval is the whole range. More people or a larger budget would help.';
  return confidenceIntervals(release).flatMap(({ name, resolved, lower, upper }, index) => {
    const { range, warnings } = release.parameters[index];
    if (!resolved) return [[name, warnings.at(-1) ?? vague]];
    return lower === range[0] && upper === range[1] ? [[name, vague]] : [];
  });
}
