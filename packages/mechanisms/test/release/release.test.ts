import * as mechanisms from '@dpboot/mechanisms';
import { describe, expect, it } from 'vitest';
import { refusal } from '../../../../test/support/assertions.js';

const { groupMeans, insecureSeededRandom, parseRelease, privacyWarnings } = mechanisms;
const { mean, privateBootstrap, verifyRelease } = mechanisms;

const options = { column: 'x', bounds: [0, 10], by: 'g', groups: ['a', 'empty'] };
const data = { x: new Array(2000).fill(4), g: new Array(2000).fill('a') };
const make = (privacy) =>
  privateBootstrap(data, groupMeans(options), {
    privacy,
    replicates: 200,
    centre: 'separate',
    random: insecureSeededRandom(1),
  });
const seeded = make({ epsilon: 1, delta: 1e-6 });

function altered(change) {
  const copy = { ...structuredClone(seeded), private: true };
  change(copy);
  return copy;
}

it('survives JSON whole, with a byte-order mark too', () => {
  expect(seeded.parameters.map(({ values }) => values === null)).toEqual([false, true]);
  expect(parseRelease(JSON.stringify(seeded))).toEqual(seeded);
  expect(parseRelease(`\uFEFF${JSON.stringify(seeded, null, 2)}`)).toEqual(seeded);
});

it.each([
  ['another format', (r) => (r.format = 'x'), /format/],
  ['a later version', (r) => (r.version = 3), /newer dpboot/],
  ['a lost replicate', (r) => r.parameters[0].values.replicates.pop(), /list of 200 numbers/],
  ['a null replicate', (r) => (r.parameters[0].values.replicates[3] = null), /replicates\[3\]/],
  ['negative noise', (r) => (r.parameters[0].values.noiseSd = -1), /values.noiseSd/],
  ['a reversed range', (r) => r.parameters[0].range.reverse(), /range/],
  ['m above n', (r) => (r.resampleSize = 2001), /resampleSize/],
  ['no event', (r) => delete r.privacy.event, /event/],
  ['no parameters', (r) => (r.parameters = []), /parameters/],
  ['endless settings', (r) => (r.statistic.settings.self = r.statistic.settings), /settings/],
])('names the fault in a release with %s', (_, change, message) => {
  expect(() => parseRelease(altered(change))).toThrow(refusal('INVALID_RELEASE', message));
});

it('does not quote a file that is not JSON, which may be private data', () => {
  expect(() => parseRelease('wage\n354.94')).toThrow(refusal('INVALID_RELEASE', /^[^\d]*not JSON/));
});

describe('verifyRelease', () => {
  const problemsOf = (change, statistic = groupMeans(options)) =>
    verifyRelease(altered(change), statistic).problems.join(' ');

  it('passes an honest release', () => expect(problemsOf(() => {})).toBe(''));

  it.each([
    [/not private/, (r) => (r.private = false)],
    [/above the stated/, (r) => (r.privacy.epsilon = 0.9)],
    [/more than the budget/, (r) => (r.privacy.target.epsilon = 0.5)],
    [/more than the budget/, (r) => (r.privacy.target = { mu: 0.1, delta: 1e-6 })],
    [/too small/, (r) => (r.noise[0].noiseSd *= 0.999)],
    [/does not describe/, (r) => (r.privacy.event = r.privacy.event.events[1])],
    [/does not describe/, (r) => (r.centre = 'replicates')],
    [/does not describe/, (r) => (r.n = 1999)],
    [/not the noise of its event/, (r) => (r.parameters[0].values.noiseSd /= 2)],
    [/vary less/, (r) => r.parameters[0].values.replicates.fill(4)],
    [/sensitivities/, (r) => (r.noise[1].sensitivity /= 2)],
    [/sensitivities/, (r) => (r.noise[1].lattice *= 2)],
    [/statistic and bounds/, (r) => (r.parameters[0].values.influence /= 2)],
    [/statistic and bounds/, (r) => (r.statistic.name = 'mean')],
    [/statistic and bounds/, (r) => (r.parameters[0].range = [0, 1e6])],
  ])('finds %s', (message, change) => expect(problemsOf(change)).toMatch(message));

  it('finds a release from all rows that claims the privacy of a resample', () => {
    const statistic = mechanisms.median({ column: 'x', bounds: [0, 10] });
    const release = privateBootstrap(data, statistic, { privacy: { mu: 1, delta: 1e-6 } });
    expect(verifyRelease(release, statistic).problems).toEqual([]);
    Object.assign(release, { replicates: 2, resampleSize: 1 });
    release.noise.at(-2).purpose = 'centre';
    Object.assign(release.noise.at(-1), { purpose: 'replicates', times: 2 });
    expect(verifyRelease(release, statistic).problems.join()).toMatch(/sensitivities/);
  });

  it('finds the noise of narrower bounds than the stated ones', () => {
    const [narrow, wide] = [1, 10].map((high) => mean({ column: 'x', bounds: [0, high] }));
    const release = privateBootstrap({ x: [0, 1] }, narrow, { privacy: { mu: 1, delta: 1e-6 } });
    expect(verifyRelease(release, narrow).problems).toEqual([]);
    release.parameters[0].range = [0, 10];
    expect(verifyRelease(release, wide).problems.join()).toMatch(/statistic and bounds/);
  });
});

it('warns of a seed, a very large ε and δ above 1/n', () => {
  expect(privacyWarnings({ ...seeded, private: true })).toEqual([]);
  expect(privacyWarnings(make({ epsilon: 20, delta: 0.01 }))).toEqual(
    [/Not private/, /ε is above 10/, /δ is above 1\/n/].map((text) => expect.stringMatching(text)),
  );
});
