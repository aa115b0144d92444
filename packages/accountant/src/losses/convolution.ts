import FFT from 'fft.js';
import { cumulant, logMoment, type LossSum } from './chernoff.js';
import type { Lattice } from './lattice.js';

/** The indices first, first + 1, …, of which there are `size`, a power of two. */
export interface Window {
  readonly first: number;
  readonly size: number;
}

/**
 * The tilted law of a sum on a window. The true mass at the loss x is e^(logScale − tilt·x) times
 * the tilted mass.
 */
export interface Convolution {
  readonly masses: Float64Array;
  readonly logScale: number;
  /** Bounds the sum of the absolute errors that round-off leaves in the masses. */
  readonly roundOff: number;
}

/**
 * What one level of the transform adds to a coefficient's error, for input that sums to 1: the
 * butterfly and its twiddle factor (Higham 2002, section 24.1), with room for the powering.
 */
const LEVEL_ERROR = 5 * Number.EPSILON;
/** A power below e^−80 is taken as 0. Its share of the error bound is beneath notice. */
const LOG_NEGLIGIBLE = -80;
/** Tables up to this size, a few megabytes in all, are kept between calls. */
const MAX_CACHED_SIZE = 2 ** 17;

const transforms = new Map<number, FFT>();

/** Convolves the steps by FFT, after tilting each by e^(tilt·loss). Mass wraps round the window. */
export function convolve(sum: LossSum, tilt: number, { first, size }: Window): Convolution {
  const fft = transforms.get(size) ?? new FFT(size);
  if (size <= MAX_CACHED_SIZE) transforms.set(size, fft);
  const unit = LEVEL_ERROR * Math.log2(size);
  const values = new Float64Array(size);
  const [spectrum, product] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  const errors = new Float64Array(size / 2 + 1);
  for (let j = 0; j <= size; j += 2) product[j] = 1;

  for (const lattice of sum.lattices) {
    fillTilted(values, lattice, tilt * sum.spacing);
    fft.realTransform(spectrum, values);
    multiplyByPower(product, errors, spectrum, lattice.times, unit);
  }
  // By Cauchy–Schwarz and Parseval, the masses' ℓ1 error is at most the spectrum's ℓ2 error.
  const roundOff = Math.SQRT2 * (norm(errors, errors.length) + unit * norm(product, size + 2));
  fft.completeSpectrum(product);
  fft.inverseTransform(spectrum, product);
  const offset = wrap(first, size);
  for (let k = 0; k < size; k++) values[k] = Math.max(0, spectrum[2 * ((offset + k) & (size - 1))]);
  return { masses: values, logScale: cumulant(sum, tilt), roundOff };
}

function wrap(index: number, size: number): number {
  return index - size * Math.floor(index / size);
}

function fillTilted(values: Float64Array, lattice: Lattice, rate: number): void {
  const { indices, logMasses } = lattice;
  const logTotal = logMoment(lattice, rate);
  values.fill(0);
  for (let j = 0; j < indices.length; j++) {
    values[wrap(indices[j], values.length)] += Math.exp(
      logMasses[j] + rate * indices[j] - logTotal,
    );
  }
}

/** Multiplies `product` by `spectrum`^`times`, and carries each coefficient's error bound along. */
function multiplyByPower(
  product: Float64Array,
  errors: Float64Array,
  spectrum: Float64Array,
  times: number,
  unit: number,
): void {
  const negligible = Math.exp(LOG_NEGLIGIBLE / times);
  for (let j = 0; j < errors.length; j++) {
    let re = product[2 * j];
    let im = product[2 * j + 1];
    let a = spectrum[2 * j];
    let b = spectrum[2 * j + 1];
    const modulus = Math.sqrt(a * a + b * b) + unit;
    if (modulus < negligible || (re === 0 && im === 0 && errors[j] === 0)) {
      product[2 * j] = product[2 * j + 1] = errors[j] = 0;
      continue;
    }
    const lowerPower = times === 1 ? 1 : Math.exp((times - 1) * Math.log(modulus));
    errors[j] = lowerPower * (errors[j] * modulus + Math.sqrt(re * re + im * im) * times * unit);
    for (let bits = times; bits > 0; bits >>>= 1) {
      if (bits & 1) {
        const real = re * a - im * b;
        im = re * b + im * a;
        re = real;
      }
      const square = a * a - b * b;
      b *= 2 * a;
      a = square;
    }
    product[2 * j] = re;
    product[2 * j + 1] = im;
  }
}

function norm(values: Float64Array, count: number): number {
  let sum = 0;
  for (let j = 0; j < count; j++) sum += values[j] * values[j];
  return Math.sqrt(sum);
}
