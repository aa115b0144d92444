import {
  account,
  bootstrapEvent,
  composeEvents,
  gaussianEvent,
  laplaceEvent,
  parseEvent,
  repeatEvent,
} from '@dpboot/accountant';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { refusal } from '../../../../test/support/assertions.js';
import { anyEvent } from '../events.js';

const gaussian = gaussianEvent(1);

it('reads back any event from JSON, frozen', () => {
  fc.assert(
    fc.property(anyEvent, (build) => {
      const copy = parseEvent(JSON.parse(JSON.stringify(build(1))));
      expect(copy).toStrictEqual(build(1));
      expect(Object.isFrozen(copy.events[0].of)).toBe(true);
    }),
  );
});

it.each([
  [null, /^event must be an object/],
  [{ kind: 'poisson' }, /^event.kind must be one of "gaussian"/],
  [{ kind: 'gaussian', sigma: 1 }, /unknown key "sigma"/],
  [{ kind: 'repeat', times: 1.5, of: gaussian }, /^event.times/],
  [{ kind: 'subsample', n: 5, m: 6, of: gaussian }, /^event.m must be a whole number from 1 to 5/],
  [{ kind: 'bootstrap', n: 5 }, /^event.of must/],
  [
    { kind: 'compose', events: [gaussian, { kind: 'laplace', epsilon: '1' }] },
    /events\[1\].epsilon/,
  ],
  [{ kind: 'tradeoff', profile: [] }, /at least one point/],
])('names the fault in %j', (event, message) => {
  expect(() => parseEvent(event)).toThrow(refusal('INVALID_ARGUMENT', message));
});

it('builders name their own arguments', () => {
  expect(() => gaussianEvent(NaN)).toThrow(refusal('INVALID_ARGUMENT', /^mu must/));
  expect(() => bootstrapEvent(gaussian, { n: 0 })).toThrow(refusal('INVALID_ARGUMENT', /^n must/));
});

it('refuses events that are deep, circular or multiply out', () => {
  const nest = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, gaussian);
  const circle = { kind: 'repeat', times: 1 };
  circle.of = circle;
  for (const event of [
    nest(100_000, (of) => ({ kind: 'repeat', times: 1, of })),
    nest(30, (of) => ({ kind: 'compose', events: [of, of] })),
    circle,
    repeatEvent(repeatEvent(laplaceEvent(1), 1e6), 1e6),
    composeEvents(Array.from({ length: 2001 }, (_, i) => laplaceEvent(1 + i))),
  ]) {
    expect(() => account(event)).toThrow(refusal('LIMIT_EXCEEDED', /^the event/));
  }
});

it('refuses by name a nesting that is too costly to analyse', () => {
  const tower = Array.from({ length: 8 }).reduce((of) => bootstrapEvent(of, { n: 100 }), gaussian);
  expect(() => account(tower)).toThrow(refusal('UNSUPPORTED_EVENT', /bootstrap of bootstrap/));
});

it('refuses a loss beyond double precision', () => {
  const call = () => account(repeatEvent(laplaceEvent(1e300), 5)).epsilon(1e-6);
  expect(call).toThrow(refusal('CANNOT_CERTIFY', /too large/));
});
