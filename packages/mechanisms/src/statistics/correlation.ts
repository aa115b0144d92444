import { clamp, norm, normalCdf, showValue } from '@dpboot/numeric';
import { assemble } from '../assembly/assemble.js';
import { type BoundedColumn, columnPair, pairNames } from '../definitions/bounded-column.js';
import { CAP_ADVICE, CAP_SETTING, type CapOption, checkCap } from '../capping/cap.js';
import { cappedCorrelation, type ReadCorrelation } from '../capping/capped-correlation.js';
import { roundCap, WHITEN_AND_CAP } from '../capping/rounds.js';
import { eigenvalueFloor } from '../capping/whitening.js';
import { describeStatistic } from '../definitions/catalogue.js';
import type { AutoBounds, Bounds, NumberColumnSpec } from '../definitions/columns.js';
import { type Evaluator, portableKernel } from '../definitions/kernel.js';
import { clearance, isClearOfZero } from '../definitions/linearising.js';
import type { Guesses, Outlook, Scales } from '../definitions/outlook.js';
import type { Unresolved } from '../definitions/procedure.js';
import type { CommonOptions } from '../definitions/settings.js';
import type { Statistic } from '../definitions/statistic.js';
import { functionOfMeans } from './function-of-means.js';
import { scaledVariance, SQUARE_WEIGHT, typicalSquare } from './variance.js';

/** Options of {@link correlation}. */
export interface CorrelationOptions<Limits extends AutoBounds = Bounds>
  extends CommonOptions, CapOption {
  /** One column. */
  readonly x: BoundedColumn<Limits>;
  /** The other column. */
  readonly y: BoundedColumn<Limits>;
}

/**
 * The vector (u, c·u², w, c·w², u·w).
 *
 * @public Worker threads load it by name.
 */
export function correlationKernel([x, y]: readonly Float64Array[]): Evaluator {
  return {
    kind: 'means',
    add({ rows, weights, length }, sums) {
      for (let i = 0; i < length; i++) {
        const u = x[rows[i]];
        const w = y[rows[i]];
        const weight = weights[i];
        sums[0] += weight * u;
        sums[1] += weight * SQUARE_WEIGHT * u * u;
        sums[2] += weight * w;
        sums[3] += weight * SQUARE_WEIGHT * w * w;
        sums[4] += weight * u * w;
      }
    },
  };
}

/**
 * Pearson's correlation of two clamped columns. A column whose variance cannot be told from zero
 * gives the whole range and a warning.
 *
 * @example
 * ```ts
 * import { correlation } from '@dpboot/mechanisms';
 *
 * correlation({
 *   x: { column: 'education', bounds: [0, 18] },
 *   y: { column: 'wage', bounds: [0, 2500] },
 * });
 * ```
 */
export function correlation(options: CorrelationOptions<AutoBounds>): Statistic {
  return assemble(CORRELATION, options);
}

const CORRELATION = describeStatistic(correlation, {
  name: 'correlation',
  title: 'Correlation',
  summary: 'the correlation of two columns',
  settings: [
    { key: 'x', kind: 'boundedColumn', label: 'One column', help: 'one column' },
    { key: 'y', kind: 'boundedColumn', label: 'The other column', help: 'the other column' },
    CAP_SETTING,
  ],
  example: {
    x: { column: 'education', bounds: [0, 18] },
    y: { column: 'wage', bounds: [0, 2500] },
  },
  describe: (settings) => `Correlation of ${pairNames(settings, ['x', 'y']).join(' and ')}`,
  define: defineCorrelation,
});

function defineCorrelation({ cap, ...options }: Record<string, unknown>): Statistic {
  const { columns, settings } = columnPair(options, ['x', 'y']);
  const plain = plainCorrelation(columns, settings);
  if (!checkCap(cap)) return plain;
  const outlook = (guesses: Guesses & { n: number }): Outlook => cappedOutlook(columns, guesses);
  const method = { ...cappedCorrelation(readCapped(columns)), outlook };
  return { ...plain, settings: { ...settings, cap: 'auto' }, method };
}

function flatColumn({ name }: NumberColumnSpec, advice = ''): Unresolved {
  const warning =
    `The variance of ${showValue(name)} cannot be told from zero, so the interval is the whole ` +
    `range. Tighter bounds, more rows or a larger budget would help.${advice}`;
  return { warning };
}

function readCapped(columns: readonly NumberColumnSpec[]): ReadCorrelation {
  return ([xx, yy, xy], { noiseSd, n }) => {
    const flat = [xx, yy].findIndex(
      ({ value, gradient }) => !isClearOfZero(value, noiseSd * norm(gradient), CAPPED_ROW, n),
    );
    if (flat >= 0) return flatColumn(columns[flat]);
    const scale = 1 / Math.sqrt(xx.value * yy.value);
    const value = xy.value * scale;
    const r = clamp(value, -1, 1);
    const gradient = xy.gradient.map(
      (slope, j) =>
        slope * scale - (r / 2) * (xx.gradient[j] / xx.value + yy.gradient[j] / yy.value),
    );
    return { value, gradient };
  };
}

/** The cap on ‖z‖² for a tail like that of wages. The noise on a correlation is it over √2. */
const TYPICAL_CAP = 60;
/** Of the ten rows that a variance must be more than, a capped one counts for several. */
const CAPPED_ROW = 0.2;

/** Each column's variance on the scale [−1, 1]. */
function variancesOf(columns: readonly NumberColumnSpec[], guesses: Guesses): number[] {
  return columns.map((spec) => typicalSquare(spec, guesses) / SQUARE_WEIGHT);
}

function cappedOutlook(columns: readonly NumberColumnSpec[], guesses: Guesses): Outlook {
  const [x, y] = variancesOf(columns, guesses);
  const least = Math.min(x, y);
  return {
    // The bounds alone are a cap of 3 before any whitening.
    gains: [Math.min(TYPICAL_CAP, 3 / Math.sqrt(x * y)) * Math.SQRT1_2],
    values: [0],
    sd: 1,
    assumption: 'both columns have tails like those of wages, and are uncorrelated',
    prospects({ n, noiseSd, pilotNoiseSds: [pilotSd, tailSd] }) {
      const floor = eigenvalueFloor(3, roundCap(3, pilotSd) * pilotSd * Math.SQRT1_2);
      const reached = Math.min(1, least / floor ** WHITEN_AND_CAP.rounds);
      // The tail of a normal pair, out to where it holds as many people as its noise. The
      // factor is for the bins' width and for the stretch past the last clear one.
      const cap = Math.max(3, 1 - 2 * Math.log(tailSd)) * 2.5;
      const margin = Math.max(reached / cap, least / 3) - clearance(noiseSd, CAPPED_ROW, n);
      return [{ chanceUnresolved: 1 - normalCdf(margin / noiseSd) ** 2 }];
    },
  };
}

/** Says so if the noise is more than the sampling error, and the cap would cut it. */
function capAdvice(columns: readonly NumberColumnSpec[], guesses: Guesses, scales: Scales) {
  const [x, y] = variancesOf(columns, guesses);
  const gain = 1 / Math.sqrt(x * y);
  const isNoisy = gain * scales.noiseSd > 1 / Math.sqrt(scales.n);
  // The two vectors' diameters are 3 and √2.
  const isGuessed = columns.every(({ name }) => guesses.spreads?.[name] !== undefined);
  return isNoisy && (!isGuessed || 3 * gain > TYPICAL_CAP) ? [`${CAP_ADVICE}.`] : [];
}

function plainCorrelation(
  columns: readonly NumberColumnSpec[],
  settings: Statistic['settings'],
): Statistic {
  return functionOfMeans({
    name: 'correlation',
    settings,
    columns,
    parameters: [{ name: `${columns[0].name}, ${columns[1].name}`, range: [-1, 1], effect: true }],
    kernel: portableKernel(import.meta.url, correlationKernel, 5, null),
    diameter: 3,
    // Three entries are within 1 of 0, and two within c/2 of c/2.
    origin: [0, SQUARE_WEIGHT / 2, 0, SQUARE_WEIGHT / 2, 0],
    radius: 2,
    magnitude: SQUARE_WEIGHT,
    steepness: 2 * SQUARE_WEIGHT,
    rowCost: 5,
    linearise({ values: [u, uu, w, ww, uw], noiseSd, n }) {
      const [x, y] = [scaledVariance(u, uu), scaledVariance(w, ww)];
      const flat = [x, y].findIndex(
        ({ value, gradient }) => !isClearOfZero(value, noiseSd * Math.hypot(...gradient), 1, n),
      );
      if (flat >= 0) return [flatColumn(columns[flat], ` ${CAP_ADVICE}.`)];
      const scale = 1 / Math.sqrt(x.value * y.value);
      const value = (uw - u * w) * scale;
      const r = clamp(value, -1, 1);
      const [byX, byY] = [-r / (2 * x.value), -r / (2 * y.value)];
      const gradient = [
        byX * x.gradient[0] - w * scale,
        byX * x.gradient[1],
        byY * y.gradient[0] - u * scale,
        byY * y.gradient[1],
        scale,
      ];
      return [{ value, gradient }];
    },
    typical: (guesses) => ({
      means: [...columns.flatMap((spec) => [0, typicalSquare(spec, guesses)]), 0],
      assumption:
        'both columns are spread evenly over their bounds or as guessed, and uncorrelated',
      advice: (scales) => capAdvice(columns, guesses, scales),
    }),
  });
}
