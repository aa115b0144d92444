import { logMoment } from './chernoff.js';
import { multiplySpectra } from './convolution.js';
import { invertReal, transformOf, wrap } from './fourier.js';
import type { Grid } from './grid.js';
import type { Lattice } from './lattice.js';

/** What a grid's convolution would give, to about nine digits. It bounds nothing. */
export interface SmoothSum {
  /** δ at the node of this index, in that node's tilted scale. */
  excess(index: number): number;
  readonly roundOff: number;
}

/** The points of the polynomial that goes between the two grids. It keeps this many moments. */
const ORDER = 12;
/** The sizes of the coarse grid that are tried. One over a quarter of the window saves nothing. */
const SIZES = [2 ** 10, 2 ** 12, 2 ** 14];
/** The polynomial is accurate in the lowest quarter of the band. This share of δ may lie above. */
const MAX_ROUGHNESS = 1e-9;
/** δ's kernel wraps round the window, and comes back smaller by e to minus this, at least. */
const MIN_DECAY = 25;

/**
 * A sum of many steps has a smooth law, whose spectrum dies long before the grid's last frequency.
 * So the steps can move to a far coarser grid by Lagrange's weights, which keep the low frequencies.
 * There is no result if the law is too rough for that.
 */
export function smoothSum(grid: Grid): SmoothSum | undefined {
  const { steps, spacing, tilt, window } = grid;
  if (steps.some(({ curve }) => curve.profile.kinks.length > 0)) return undefined;
  if (tilt * spacing * window.size < MIN_DECAY) return undefined;
  // The coarse spacing is about 64 fine ones where the spacing was chosen for a smooth law.
  for (const size of SIZES.filter((size) => size <= window.size / 4 && size >= window.size / 64)) {
    const [fft, stride] = [transformOf(size), window.size / size];
    const [values, scratch] = [new Float64Array(size), new Float64Array(2 * size)];
    const { product, roundOff } = multiplySpectra(grid, window.size, fft, scratch, (lattice) =>
      spread(lattice, tilt * spacing, stride, values),
    );
    applyHinge(product, grid);
    if (roughness(product) > MAX_ROUGHNESS) continue;
    invertReal(fft, product, 0, values, scratch);
    return { excess: (index) => interpolate(values, index / stride) / stride, roundOff };
  }
  return undefined;
}

const weights = new Float64Array(ORDER);
/** 1/Π(i − j) over the points j other than i. */
const DENOMINATORS = Float64Array.from({ length: ORDER }, (_, i) => {
  let product = 1;
  for (let j = 0; j < ORDER; j++) if (j !== i) product *= i - j;
  return 1 / product;
});

/** Sets `weights` to Lagrange's for the whole numbers around x, and returns the first of those. */
function weigh(x: number): number {
  const first = Math.floor(x) - ORDER / 2 + 1;
  const place = x - first;
  for (let i = 0, before = 1; i < ORDER; before *= place - i++) weights[i] = before;
  for (let i = ORDER - 1, after = 1; i >= 0; after *= place - i--) {
    weights[i] *= after * DENOMINATORS[i];
  }
  return first;
}

function spread(lattice: Lattice, rate: number, stride: number, out: Float64Array): Float64Array {
  const { indices, logMasses } = lattice;
  const logTotal = logMoment(lattice, rate);
  const mask = out.length - 1;
  out.fill(0);
  for (let j = 0; j < indices.length; j++) {
    const mass = Math.exp(logMasses[j] + rate * indices[j] - logTotal);
    const first = wrap(weigh(indices[j] / stride), out.length);
    for (let i = 0; i < ORDER; i++) out[(first + i) & mask] += mass * weights[i];
  }
  return out;
}

function interpolate(values: Float64Array, x: number): number {
  const first = wrap(weigh(x), values.length);
  let sum = 0;
  for (let i = 0; i < ORDER; i++) sum += weights[i] * values[(first + i) & (values.length - 1)];
  return sum;
}

/**
 * Turns the spectrum of the masses into that of δ. A mass k nodes up counts aᵏ − bᵏ, for
 * a = e^(−tilt·spacing) and b = a·e^(−spacing), which sums to 1/(1 − az) − 1/(1 − bz).
 */
function applyHinge(spectrum: Float64Array, { spacing, tilt, window }: Grid): void {
  const restA = -Math.expm1(-tilt * spacing);
  const restB = -Math.expm1(-(tilt + 1) * spacing);
  for (let j = 0; 2 * j < spectrum.length; j++) {
    const half = Math.sin((Math.PI * j) / window.size);
    const versine = 2 * half * half;
    const sine = 2 * half * Math.sqrt(1 - half * half);
    const realA = restA + (1 - restA) * versine;
    const realB = restB + (1 - restB) * versine;
    const imagA = (1 - restA) * sine;
    const imagB = (1 - restB) * sine;
    const normA = realA * realA + imagA * imagA;
    const normB = realB * realB + imagB * imagB;
    const real = realA / normA - realB / normB;
    const imag = imagA / normA - imagB / normB;
    const before = spectrum[2 * j];
    spectrum[2 * j] = before * real - spectrum[2 * j + 1] * imag;
    spectrum[2 * j + 1] = before * imag + spectrum[2 * j + 1] * real;
  }
}

/** The share of a spectrum that lies above its lowest quarter. */
function roughness(spectrum: Float64Array): number {
  let all = 0;
  let high = 0;
  for (let j = 0; j < spectrum.length; j++) {
    all += Math.abs(spectrum[j]);
    if (4 * j > spectrum.length) high += Math.abs(spectrum[j]);
  }
  return high / all;
}
