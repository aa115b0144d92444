import { account } from '@dpboot/accountant';
import { count, insecureSeededRandom, mean, proportion } from '@dpboot/mechanisms';
import { planTogether, releaseTogether, verifyTogether } from '@dpboot/mechanisms/internal';
import { expect, it, vi } from 'vitest';
import { expectRelative, refusal } from '../../../../test/support/assertions.js';

const privacy = { epsilon: 1, delta: 1e-6 };
const x = Array.from({ length: 1000 }, (_, i) => i % 10);
const data = { x, flag: x.map((value) => value > 6) };
const statistics = [
  mean({ column: 'x', bounds: [0, 'auto'] }),
  proportion({ column: 'flag' }),
  count({ where: 'x > 2' }),
];
const parts = statistics.map((statistic, i) => ({ statistic, share: i === 1 ? 8 : 1 }));
const whole = releaseTogether(data, parts, { privacy });
const muOf = (release) => account(release.privacy.event).mu(1e-6).upper;

it('spends the budget once, nearly all of it, in the shares asked for', () => {
  const { lower, upper } = account(whole.privacy.event).epsilon(privacy.delta);
  expect(upper).toBeLessThanOrEqual(1);
  expect(lower).toBeGreaterThan(0.98);
  expect(whole.privacy.epsilon).toBeGreaterThan(0.99);
  expect(whole.releases.map(({ share }) => share)).toEqual([0.1, 0.8, 0.1]);
  expectRelative(muOf(whole.releases[1]) / muOf(whole.releases[2]), Math.sqrt(8), 0.2);
  expect(planTogether(parts, { n: 1000, privacy }).privacy).toEqual(whole.privacy);
});

it.each([
  ['nothing', () => {}, /^$/],
  ['a release that the event leaves out', (w) => w.releases.push(w.releases[1]), /together/],
  ['less noise', (w) => (w.releases[2].noise[0].noiseSd /= 2), /Question 3: The noise/],
  ['a smaller ε', (w) => (w.privacy.epsilon = 0.5), /above the stated/],
  ['other people', (w) => (w.n = 999), /same people/],
])('verification finds %s', (_, change, problem) => {
  const copy = JSON.parse(JSON.stringify(whole));
  change(copy);
  expect(verifyTogether(copy, statistics).problems.join()).toMatch(problem);
});

it('draws nothing when the last part is refused', () => {
  const onProgress = vi.fn();
  const holed = { ...data, late: [NaN, ...x.slice(1)] };
  const late = { statistic: mean({ column: 'late', bounds: [0, 9] }), share: 1 };
  const options = { privacy, onProgress, random: insecureSeededRandom(1) };
  expect(() => releaseTogether(holed, [...parts, late], options)).toThrow(
    refusal('MISSING_VALUE', /late/),
  );
  expect(onProgress).not.toHaveBeenCalled();
  expect(options.random.uniform()).toBe(insecureSeededRandom(1).uniform());
});

it('refuses parts that are not about the same people', () => {
  const perPerson = { statistic: proportion({ column: 'flag', person: 'x' }), share: 1 };
  expect(() => releaseTogether(data, [...parts, perPerson], { privacy })).toThrow(/person must be/);
  expect(() => releaseTogether(data, parts, { privacy, missing: 'drop' })).toThrow(/exclude/);
});
