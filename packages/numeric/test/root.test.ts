import { findRoot } from '@dpboot/numeric';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { expectRelative, refusal } from '../../../test/support/assertions.js';

it('finds a smooth root to full precision, in far fewer steps than bisection', () => {
  let calls = 0;
  const root = findRoot((x) => (calls++, x * x - 2), 0, 2);
  expectRelative(root, Math.SQRT2, 1e-15);
  expect(calls).toBeLessThan(15);
});

it('stays on the side of the first end, even at a jump to infinity', () => {
  fc.assert(
    fc.property(fc.double({ min: -0.9, max: 0.9, noNaN: true }), (jump) => {
      const f = (x) => (x < jump ? -1 : Infinity);
      const [below, above] = [findRoot(f, -1, 1, 1e-6), findRoot(f, 1, -1, 1e-6)];
      expect(below).toBeLessThan(jump);
      expect(above).toBeGreaterThanOrEqual(jump);
      expect(above - below).toBeLessThan(2.1e-6);
    }),
  );
});

it('refuses a bracket with no sign change, and NaN', () => {
  expect(() => findRoot(Math.exp, 0, 1)).toThrow(refusal('INVALID_ARGUMENT', /change sign/));
  expect(() => findRoot(Math.log, -1, 2)).toThrow(refusal('NO_CONVERGENCE', /NaN at -1/));
});
