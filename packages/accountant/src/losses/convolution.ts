import type FFT from 'fft.js';
import { cumulant, logMoment, type LossSum } from './chernoff.js';
import { invertReal, transformOf, wrap } from './fourier.js';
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

/** Convolves the steps by FFT, after tilting each by e^(tilt·loss). Mass wraps round the window. */
export function convolve(sum: LossSum, tilt: number, { first, size }: Window): Convolution {
  const fft = transformOf(size);
  const [masses, scratch] = [new Float64Array(size), new Float64Array(2 * size)];
  const { product, roundOff } = multiplySpectra(sum, size, fft, scratch, (lattice) => {
    fillTilted(masses, lattice, tilt * sum.spacing);
    return masses;
  });
  invertReal(fft, product, first, masses, scratch);
  dropNegatives(masses);
  return { masses, logScale: cumulant(sum, tilt), roundOff };
}

/**
 * The coefficients of the sum up to the middle one of `fft`, from each step's `masses`, and the
 * {@link Convolution.roundOff} of a convolution on a window of `size`.
 */
export function multiplySpectra(
  { lattices }: LossSum,
  size: number,
  fft: FFT,
  scratch: Float64Array,
  masses: (lattice: Lattice) => Float64Array,
): { product: Float64Array; roundOff: number } {
  const unit = LEVEL_ERROR * Math.log2(size);
  const errors = new Float64Array(fft.size / 2 + 1);
  const product = ones(errors.length);
  for (const lattice of lattices) {
    fft.realTransform(scratch, masses(lattice));
    multiplyByPower(product, errors, scratch, lattice.times, unit);
  }
  // By Cauchy–Schwarz and Parseval, the masses' ℓ1 error is at most the spectrum's ℓ2 error.
  const inverseError = (unit + Number.EPSILON) * norm(product);
  return { product, roundOff: Math.SQRT2 * (norm(errors) + inverseError) };
}

function ones(count: number): Float64Array {
  const complex = new Float64Array(2 * count);
  for (let j = 0; j < count; j++) complex[2 * j] = 1;
  return complex;
}

function dropNegatives(values: Float64Array): void {
  for (let k = 0; k < values.length; k++) values[k] = Math.max(0, values[k]);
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

function norm(values: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < values.length; j++) sum += values[j] * values[j];
  return Math.sqrt(sum);
}
