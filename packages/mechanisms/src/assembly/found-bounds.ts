import { clamp, normalCdf, showValue } from '@dpboot/numeric';
import type { Bounds, ColumnSpec } from '../definitions/columns.js';
import { largestRounding } from '../definitions/linearising.js';
import type { Guesses, Outlook } from '../definitions/outlook.js';
import type { FoundBounds, Procedure, Steering } from '../definitions/procedure.js';
import { meanPilot, type Method, type Pilot, type Statistic } from '../definitions/statistic.js';
import {
  histogramKernel,
  histogramShape,
  narrowedKernel,
  outsideKernel,
  outsideShape,
} from './bounds-kernels.js';
import { BINS, clearCount, locate } from './magnitudes.js';
import { boundsAround, type Ends, OPEN_END } from './open-bounds.js';
import type { Layout } from './weighing.js';

/** A statistic of which some bounds are still to be found. */
export interface Search {
  /** The columns with an open end. */
  readonly open: ReadonlyMap<string, Ends>;
  readonly layout: Layout;
  readonly toleratesWideBounds: boolean;
  /** The statistic, when each of those columns has these bounds. */
  build(boundsOf: (column: string, ends: Ends) => Bounds): Statistic;
}

/** Shares of μ² for one column. A bin is then clear from about 110 people at ε = 1. */
const SHARES = { histogram: 0.1, outside: 0.02 };
/** The shares grow as the root of the number of columns, up to this factor. */
const MOST_GROWTH = 2.5;
/** Bounds may be widened until their noise is this part of the sampling error: 2% of the width. */
const FREE_NOISE = 0.2;
/** For forecasts: found bounds span about this many deviations, and one bin holds this share. */
const TYPICAL = { span: 10, fullestBin: 0.35 };

/**
 * Finds bounds with two pilots, and then runs the statistic within them on the rest of the budget.
 * The pilots count people, so they have a sensitivity whatever the values. The statistic's stages
 * work on values scaled to the bounds, so their sensitivities do not depend on what was found.
 */
export function withFoundBounds(search: Search): Statistic {
  const { open } = search;
  const draft = search.build((_, ends) => boundsAround(ends));
  const growth = Math.min(Math.sqrt(open.size), MOST_GROWTH);
  const rest = 1 - growth * (SHARES.histogram + SHARES.outside);
  const pilots = (n: number, mu: number): Pilot[] => [
    meanPilot(histogramShape(open.size), n, { times: 1, share: growth * SHARES.histogram }),
    meanPilot(outsideShape(open.size), n, { times: 1, share: growth * SHARES.outside }),
    ...(draft.method.pilots?.(n, mu * Math.sqrt(rest)) ?? []).map((pilot) => ({
      ...pilot,
      share: pilot.share * rest,
    })),
  ];
  const unbounded: Statistic = {
    ...draft,
    columns: draft.columns.map((spec) => opened(spec, open.get(spec.name))),
    parameters: draft.parameters.map((spec) => ({ ...spec, range: [null, null] })),
  };
  const within: Method['within'] = (found) =>
    [...open.keys()].every((name) => found[name])
      ? search.build((name) => (found[name] as FoundBounds).bounds)
      : { ...unbounded, method };
  const method: Method = {
    ...draft.method,
    units: 'original',
    ranges: undefined,
    pilots,
    within,
    outlook: (guesses) => outlookOf(search, guesses),
    *start({ n, mu }) {
      const { foundBounds, notes } = yield* findBounds(search, draft.columns, mu);
      const lost = [...open.keys()].find((name) => !foundBounds[name]);
      const settled = lost === undefined ? within(foundBounds) : draft;
      const size = { n, mu: mu * Math.sqrt(rest) };
      checkSameStages(settled.method, draft.method, size);
      const procedure = yield* narrowed(settled, size);
      if (lost === undefined) {
        return { ...procedure, foundBounds, notes: [...notes, ...(procedure.notes ?? [])] };
      }
      const linearise = () => draft.parameters.map(() => ({ warning: noBounds(lost) }));
      return { kernel: procedure.kernel, linearise, foundBounds };
    },
  };
  return { ...unbounded, method };
}

function opened(spec: ColumnSpec, ends: Ends | undefined): ColumnSpec {
  if (!ends || spec.type !== 'number') return spec;
  return { ...spec, bounds: [ends[0] ?? -OPEN_END, ends[1] ?? OPEN_END], fine: true };
}

function* findBounds(
  { open, layout, toleratesWideBounds }: Search,
  specs: readonly ColumnSpec[],
  mu: number,
): Steering<{ foundBounds: Record<string, FoundBounds | null>; notes: string[] }> {
  const places = [...open.keys()].map((name) => specs.findIndex((spec) => spec.name === name));
  const { values, noiseSd, n } = yield { index: 0, kernel: histogramKernel(places, layout) };
  const reach = (people: number): number =>
    toleratesWideBounds ? FREE_NOISE * mu * Math.sqrt(people / (layout.groups ?? 1)) : 0;
  const columns = [...open].map(([name, ends], j) => {
    const counts = values.slice(j * BINS, (j + 1) * BINS).map((share) => share * n);
    const located = locate(counts, noiseSd * n, ends, reach);
    // Empty bins would add more noise than the thin ones add people.
    const seen = counts.reduce((sum, count) => sum + (count > 3 * noiseSd * n ? count : 0), 0);
    const counted = layout.groups || layout.isFiltered ? clamp(seen / n, 1 / n, 1) : 1;
    return { name, located, counted, bounds: located?.bounds ?? boundsAround(ends) };
  });

  const allBounds = columns.map(({ bounds }) => bounds);
  const outside = yield { index: 1, kernel: outsideKernel(places, layout, allBounds) };
  const found = columns.map(({ name, located, counted, bounds }, j) => {
    const clamped = clamp(outside.values[j] / counted, 0, 1) + 0;
    return [
      name,
      located ? { bounds, clamped, clampedSd: outside.noiseSd / counted } : null,
    ] as const;
  });
  const notes = columns
    .filter(({ located }) => located?.isAllZero)
    .map(
      ({ name }) =>
        `Only 0 was common enough to find in ${showValue(name)}, so its bounds say nothing of the ` +
        'size of any other values. If there are some, give bounds.',
    );
  return { foundBounds: Object.fromEntries(found), notes };
}

/** The statistic's own stages, after the two that found its bounds. */
function* narrowed(statistic: Statistic, size: { n: number; mu: number }): Steering {
  const { columns: specs, method } = statistic;
  const narrowing = { specs, units: method.units };
  const steering = method.start(size);
  let step = steering.next();
  while (!step.done) {
    const { index, kernel } = step.value;
    step = steering.next(yield { index: index + 2, kernel: narrowedKernel(kernel, narrowing) });
  }
  const procedure: Procedure = step.value;
  return {
    ...procedure,
    kernel: narrowedKernel(procedure.kernel, narrowing),
    linearise: (centre) =>
      procedure.linearise({ ...centre, rounding: largestRounding(specs, centre.grids) }),
  };
}

/** The noise was fixed before the bounds were known, so it must fit whichever were found. */
function checkSameStages(settled: Method, draft: Method, { n, mu }: { n: number; mu: number }) {
  const stages = (method: Method): string =>
    JSON.stringify([
      method.dimension,
      [1, n].map((rows) => method.sensitivity(rows)),
      method.pilots?.(n, mu).map((pilot) => [pilot.times, pilot.dimension, pilot.sensitivity]),
    ]);
  if (stages(settled) !== stages(draft)) throw new Error('a stage depends on the bounds');
}

function noBounds(column: string): string {
  return (
    `No bounds were found for ${showValue(column)}: too few people have values of a like size for ` +
    'this budget. Give bounds, or use more people or a larger budget.'
  );
}

function outlookOf(search: Search, guesses: Guesses & { readonly n: number }): Outlook {
  const names = [...search.open.keys()];
  const spreadOf = (name: string): number | undefined =>
    guesses.spreads?.[name] ?? (search.toleratesWideBounds ? guesses.sd : undefined);
  const unknown = names.filter((name) => !spreadOf(name));
  const own = search
    .build((name, ends) => boundsAround(ends, TYPICAL.span * (spreadOf(name) || 1)))
    .method.outlook(guesses);
  const assumed = `the bounds found are ${TYPICAL.span} standard deviations apart`;
  return {
    ...own,
    gains: own.gains.map((gain) => (unknown.length > 0 ? Infinity : gain)),
    assumption: [assumed, own.assumption].filter(Boolean).join('; '),
    prospects(scales) {
      const noise = scales.pilotNoiseSds[0] * scales.n;
      const fullest = TYPICAL.fullestBin * scales.n * (guesses.included ?? 1);
      const isFound = normalCdf((fullest - clearCount(noise)) / noise) ** names.length;
      const later = own.prospects?.({ ...scales, pilotNoiseSds: scales.pilotNoiseSds.slice(2) });
      return own.gains.map((_, j) => ({
        chanceUnresolved: 1 - isFound * (1 - (later?.[j].chanceUnresolved ?? 0)),
        width: unknown.length > 0 ? undefined : later?.[j].width,
      }));
    },
    advice: (scales) => [
      ...(unknown.length > 0
        ? [
            `The width depends on the bounds found. Guess the spread of ${unknown.map(showValue).join(', ')} for a forecast.`,
          ]
        : []),
      ...(own.advice?.({ ...scales, pilotNoiseSds: scales.pilotNoiseSds.slice(2) }) ?? []),
    ],
  };
}
