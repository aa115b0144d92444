import { describeGuarantee, formatInterval } from 'dpboot';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';

const format = (estimate, lower, upper, rest) =>
  formatInterval({ estimate, lower, upper, side: 'two-sided', resolved: true, ...rest });

describe('formatInterval', () => {
  test.each([
    [[599.8123, 594.8876, 604.6112], '599.8', '594.8 to 604.7'],
    [[163_412, 159_091, 167_733], '163400', '159000 to 167800'],
    [[0.2, 0.1, 0.3], '0.20', '0.10 to 0.30'],
    [[-0.0004, -0.1234, 0.1226], '0.00', '-0.13 to 0.13'],
    [[0, 0, 0.0213], '0.000', '0.000 to 0.022'],
    [[2.04e299, -1e300, 1e300], '2e299', '-1.0e300 to 1.0e300'],
    [[3.141e-9, 2.9e-9, 3.382e-9], '3.14e-9', '2.90e-9 to 3.39e-9'],
    [[5, 5, 5], '5', '5 to 5'],
    [[4321, 3456, 1e6], '4000', '3000 to 1000000'],
    [[599.81, 596.47, 1e6, { side: 'lower' }], '599.8', 'at least 596.4'],
    [[1.234, -Infinity, 1.456, { side: 'upper' }], '1.23', 'at most 1.46'],
    [[1275, 0, 2550, { resolved: false }], 'unknown', '0 to 2550'],
    [[0, -Infinity, Infinity, { resolved: false }], 'unknown', 'any value'],
  ])('%j is %s, %s', (values, estimate, range) => {
    expect(format(...values)).toMatchObject({ estimate, range });
  });

  test('gives wide odds ratios two digits each', () => {
    const oddsRatio = { estimate: 1, lower: Math.exp(-5), upper: Math.exp(5) };
    expect(format(0, -5, 5, { oddsRatio }).oddsRatio.range).toBe('0.0067 to 150');
  });

  test('covers the interval at any scale, and widens each end by a tenth of the margin at most', () => {
    const parts = [
      fc.double({ min: -1e6, max: 1e6, noNaN: true }),
      fc.double({ min: 1, max: 10, noNaN: true }),
      fc.integer({ min: -290, max: 290 }),
    ];
    fc.assert(
      fc.property(...parts, (centre, radius, power) => {
        const [estimate, margin] = [centre * 10 ** power, radius * 10 ** power];
        const { lower, upper } = format(estimate, estimate - margin, estimate + margin);
        for (const slack of [estimate - margin - lower, upper - (estimate + margin)]) {
          expect(slack).toBeGreaterThanOrEqual(0);
          expect(slack).toBeLessThanOrEqual(0.1001 * margin);
        }
      }),
    );
  });

  test('refuses a list in place of one interval', () => {
    expect(() => formatInterval([])).toThrow(/interval must be/);
  });
});

describe('describeGuarantee', () => {
  const privacy = { event: { kind: 'gaussian', mu: 1 }, epsilon: 4.88655, delta: 1e-6 };

  test('rounds the loss and the best attack up', () => {
    // For μ = 1 the best guess is right Φ(1/2) = 69.1% of the time, and the power is Φ(1 − 1.645) = 25.95%.
    const text = describeGuarantee({
      privacy: { ...privacy, target: { mu: 1, delta: 1e-6 } },
    }).join(' ');
    expect(text).toMatch(/to spend: ε = 4.89, δ = 1e-6 \(μ = 1,.*at most 70% .* at most 26% /);
  });

  test('never rounds ε past the budget', () => {
    const target = { epsilon: 4.8866, delta: 1e-6 };
    expect(describeGuarantee({ private: true, privacy: { ...privacy, target } })[0]).toBe(
      'Privacy spent: ε = 4.8866, δ = 1e-6.',
    );
  });
});
