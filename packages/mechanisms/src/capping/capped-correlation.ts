import { norm } from '@dpboot/numeric';
import { Matrix } from 'ml-matrix';
import { type Evaluator, portableKernel } from '../definitions/kernel.js';
import type { Centre, Linearisation, Steering, Unresolved } from '../definitions/procedure.js';
import { meanSensitivity, type Shape } from '../definitions/shape.js';
import { meanPilot, type Method } from '../definitions/statistic.js';
import { addToTail, capNotes, chooseCap, freeCap, TAIL_SHAPE } from './cap.js';
import { plentyOf, roundCap, shareFactor, WHITEN_AND_CAP } from './rounds.js';
import { refineWhitening, startWhitening, transformed, type Whitening } from './whitening.js';

/**
 * With z = W·(1, x, y), a person adds the matrix zzᵀ/max(K, ‖z‖²), whose Frobenius norm is at most 1.
 * Two such matrices have an inner product of at least 0, so they are at most √2 apart. That holds for
 * any W and K, and however z was rounded, since the divisor is found from the computed z. The few
 * roundings after that are within what `meanSensitivity` allows a term.
 */
const SHAPE: Shape = { dimension: 6, diameter: Math.SQRT2, radius: 1, magnitude: 1 };
/** The row and column of each coordinate. One off the diagonal stands for two, so it has √2. */
const ENTRIES = [0, 1, 2].flatMap((j) => [0, 1, 2].slice(j).map((k) => [j, k] as const));
/** The mean of ‖z‖² once it is whitened, and its bound before. */
const SIZE = 3;
/**
 * The few beyond the cap can hold much of a variance, and capping can only lower it. The
 * error allowed for is this times the noise on their count, which covered on visits and incomes.
 */
const LOST_BEYOND_CAP = 0.25;
/** The bounds alone cap nobody, so they serve unless their noise is this many times the cap's. */
const LEAST_GAIN = 2;

interface Stage {
  readonly transform: readonly (readonly number[])[];
  readonly cap: number;
  /** Set for the histogram of ‖z‖, from the cap's root up. */
  readonly isTail?: true;
}

/** @public Worker threads load it by name. */
export function whitenedPairKernel([x, y]: readonly Float64Array[], stage: Stage): Evaluator {
  const { cap, isTail } = stage;
  const [, [a0, ax], [b0, bx, by]] = stage.transform;
  return {
    kind: 'means',
    add({ rows, weights, length }, sums) {
      for (let i = 0; i < length; i++) {
        const a = a0 + ax * x[rows[i]];
        const b = b0 + bx * x[rows[i]] + by * y[rows[i]];
        const size = 1 + a * a + b * b;
        if (isTail) {
          addToTail(sums, size / cap, weights[i]);
          continue;
        }
        const weight = weights[i] / Math.max(cap, size);
        sums[0] += weight;
        sums[1] += weight * Math.SQRT2 * a;
        sums[2] += weight * Math.SQRT2 * b;
        sums[3] += weight * a * a;
        sums[4] += weight * Math.SQRT2 * a * b;
        sums[5] += weight * b * b;
      }
    },
  };
}

function kernelOf({ transform }: Whitening, cap: number, isTail?: true) {
  const stage: Stage = { transform: transform.to2DArray(), cap, isTail };
  const { dimension } = isTail ? TAIL_SHAPE : SHAPE;
  return portableKernel(import.meta.url, whitenedPairKernel, dimension, stage);
}

/** The weights on the vector that give the capped mean of (u·z)(v·z), over K. */
function formOf(u: readonly number[], v: readonly number[]): Float64Array {
  return Float64Array.from(ENTRIES, ([j, k]) =>
    j === k ? u[j] * v[j] : Math.SQRT1_2 * (u[j] * v[k] + u[k] * v[j]),
  );
}

/** A covariance, up to a factor that all share, with its gradient in the vector. */
interface Covariance {
  readonly value: number;
  readonly gradient: Float64Array;
}

/** Reads a correlation off the covariances xx, yy and xy, to which one person adds at most 1. */
export type ReadCorrelation = (
  covariances: readonly [Covariance, Covariance, Covariance],
  centre: Centre,
) => Linearisation | Unresolved;

/** `lost` is the deviation, in the vector's units, that is allowed for what the cap takes away. */
function readAt({ inverse }: Whitening, read: ReadCorrelation, centre: Centre, lost = 0) {
  const { values, rounding } = centre;
  const at = (form: Float64Array): number => form.reduce((sum, x, j) => sum + x * values[j], 0);
  // Each column is a constant plus a multiple of its unit vector times z.
  const rows = [1, 2].map((j) => inverse.getRow(j).fill(0, 0, 1));
  const scales = rows.map((row) => Math.hypot(...row));
  const [x, y] = rows.map((row, j) => row.map((entry) => entry / scales[j]));
  const covariance = (u: number[], v: number[]): Covariance => {
    const [product, first, second] = [formOf(u, v), formOf(u, [1, 0, 0]), formOf(v, [1, 0, 0])];
    const [meanU, meanV] = [at(first) / values[0], at(second) / values[0]];
    const gradient = product.map((slope, j) => slope - meanV * first[j] - meanU * second[j]);
    gradient[0] += meanU * meanV;
    return { value: at(gradient), gradient };
  };
  const variances = [covariance(x, x), covariance(y, y)] as const;
  const result = read([...variances, covariance(x, y)], centre);
  if ('warning' in result) return result;
  // A correlation is the cosine of an angle, and rounding turns each column by its share of the sd.
  const turns = variances.map(
    ({ value }, j) => rounding / scales[j] / Math.sqrt(value / Math.abs(values[0])),
  );
  const extraSd = lost * norm(Float64Array.from(result.gradient));
  return { ...result, extraSd, bias: turns[0] + turns[1] };
}

/** The coordinates of the last stage, and its K. */
interface Frame {
  readonly whitening: Whitening;
  readonly cap: number;
}

/** The factor from the vector's noise to the correlation's, if the pilots' whitening were exact. */
function gainOf({ whitening, cap }: Frame, { inverse }: Whitening, read: ReadCorrelation): number {
  const moments = transformed(whitening.transform.mmul(inverse), Matrix.eye(SIZE));
  const values = Float64Array.from(
    ENTRIES,
    ([j, k]) => (moments.get(j, k) * (j === k ? 1 : Math.SQRT2)) / cap,
  );
  const result = readAt(whitening, read, { values, noiseSd: 0, n: Infinity, rounding: 0 });
  return 'warning' in result ? Infinity : norm(Float64Array.from(result.gradient));
}

/**
 * Whitens the pair, caps the few people who lie far out, and bootstraps the capped moments. Where the
 * tails reach the bounds that gains nothing, and it bootstraps the moments as they are.
 */
export function cappedCorrelation(read: ReadCorrelation): Omit<Method, 'outlook'> {
  const { rounds, whitening: whiteningShare, tail: tailShare } = WHITEN_AND_CAP;
  return {
    units: 'scaled',
    dimension: SHAPE.dimension,
    isLinear: true,
    shape: SHAPE,
    rowCost: 12,
    sensitivity: (rows) => meanSensitivity(SHAPE, rows),
    pilots(n, mu) {
      const factor = shareFactor(plentyOf(n, mu, SIZE));
      return [
        meanPilot(SHAPE, n, { times: rounds, share: factor * whiteningShare }),
        meanPilot(TAIL_SHAPE, n, { times: 1, share: factor * tailShare }),
      ];
    },
    *start({ n, mu }): Steering {
      let whitening = startWhitening([0, 0, 0]);
      let [noiseSd, people] = [undefined as number | undefined, n];
      for (let round = 0; round < rounds; round++) {
        const cap = roundCap(SIZE, noiseSd);
        const noisy = yield { index: 0, kernel: kernelOf(whitening, cap) };
        [noiseSd, people] = [noisy.noiseSd, Math.max(noisy.n, 1)];
        const moments = new Matrix(SIZE, SIZE);
        ENTRIES.forEach(([j, k], at) => {
          const value = cap * noisy.values[at] * (j === k ? 1 : Math.SQRT1_2);
          moments.set(j, k, value).set(k, j, value);
        });
        whitening = refineWhitening(whitening, moments, cap * noiseSd * Math.SQRT1_2);
      }

      // A product of two entries of z is at most half of ‖z‖².
      const firstEdge = Math.max(SIZE, 2 * freeCap(people, mu));
      const tail = yield { index: 1, kernel: kernelOf(whitening, firstEdge, true) };
      // It is ‖z‖ whose tail falls as a score's does.
      const found = chooseCap(tail, Math.sqrt(firstEdge));
      const reaches = whitening.transform.clone().abs().sum('row');
      const [most, limit] = [Math.hypot(...reaches), found.limit].map((length) => length ** 2);
      const capped: Frame = { whitening, cap: Math.min(limit, most) };
      const plain: Frame = { whitening: startWhitening([0, 0, 0]), cap: SIZE };
      const gain = gainOf(plain, whitening, read) / gainOf(capped, whitening, read);
      const frame = gain > LEAST_GAIN ? capped : plain;
      const isCapping = frame === capped && limit < most;
      const lost = isCapping ? LOST_BEYOND_CAP * tail.noiseSd : 0;
      return {
        kernel: kernelOf(frame.whitening, frame.cap),
        linearise: (centre) => [readAt(frame.whitening, read, centre, lost)],
        notes: capNotes({ ...found, limit }, SIZE, !isCapping),
      };
    },
  };
}
