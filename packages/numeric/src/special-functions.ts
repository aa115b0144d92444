// The build inlines these into this module, so @stdlib is no dependency of the package.
import stdlibErfc from '@stdlib/math-base-special-erfc';
import stdlibErfcinv from '@stdlib/math-base-special-erfcinv';
import stdlibErfcx from '@stdlib/math-base-special-erfcx';
import stdlibGammaln from '@stdlib/math-base-special-gammaln';

type RealFunction = (x: number) => number;

export const erfc: RealFunction = stdlibErfc;
export const erfcinv: RealFunction = stdlibErfcinv;
export const erfcx: RealFunction = stdlibErfcx;

/** The natural logarithm of the gamma function, for x > 0. */
export const logGamma: RealFunction = stdlibGammaln;
