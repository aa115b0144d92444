// Who and what each result is about, with what holds for a whole study said once.
import type { Release } from '@dpboot/mechanisms';
import { entryOf, rebuildStatistic } from '../built-in.js';
import { listed } from '../wording/decimal.js';
import {
  describeFindings,
  describePeople,
  describePublicBounds,
} from '../wording/describe-scope.js';

/** A user's own statistic may have settings of the same names that mean something else. */
export function builtInSettings({ statistic }: Release): Release['statistic']['settings'] {
  return rebuildStatistic(statistic) ? statistic.settings : {};
}

/** The sentences that are true of every release, and the rest of each one's. */
export function scopesOf(releases: readonly Release[]): { common: string[]; own: string[][] } {
  const shared = haveSameBounds(releases) ? describePublicBounds(releases) : undefined;
  const each = releases.map((release) => [
    ...describePeople(release),
    ...(shared ?? describePublicBounds([release])),
    ...describeFindings(release),
    ...describeBaselines(release),
  ]);
  const common = each[0].filter((sentence) => each.every((own) => own.includes(sentence)));
  return { common, own: each.map((own) => own.filter((sentence) => !common.includes(sentence))) };
}

/** One list of bounds serves a study only if no two questions clamp a column differently. */
function haveSameBounds(releases: readonly Release[]): boolean {
  const limits = releases.flatMap(({ statistic, foundBounds = {} }) =>
    (rebuildStatistic(statistic)?.columns ?? []).flatMap((spec) => {
      if (spec.type !== 'number' || spec.breaks) return [];
      const bounds = Object.hasOwn(foundBounds, spec.name) ? 'found' : spec.bounds.join();
      return [[spec.name, bounds] as const];
    }),
  );
  const last = new Map(limits);
  return limits.every(([name, bounds]) => last.get(name) === bounds);
}

/** A level's coefficient is a change from the first level, which has no row. */
function describeBaselines(release: Release): string[] {
  const settings = builtInSettings(release);
  const setting = entryOf(release.statistic.name)?.settings.find(({ kind }) => kind === 'features');
  const features = (settings[setting?.key ?? ''] ?? {}) as Record<string, { levels?: string[] }>;
  const baselines = Object.entries(features).flatMap(([name, { levels }]) =>
    levels ? `${name}=${levels[0]}` : [],
  );
  const are = baselines.length > 1 ? 'baselines are' : 'baseline is';
  return baselines.length > 0 ? [`The ${are} ${listed(baselines)}.`] : [];
}
