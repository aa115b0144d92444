import { account, insecureSeededRandom, mean } from 'dpboot';
import { expect, test } from 'vitest';
import {
  expectConsistent,
  expectRelative,
  meanAndVariance,
} from '../../../test/support/assertions.js';
import { alone, prepareAttack, understated } from '../src/experiments/privacy/mechanism.js';
import { MECHANISMS } from '../src/experiments/privacy/mechanisms.js';
import { errorRates, isRefuted } from '../src/experiments/privacy/verdict.js';
import { mostRate } from '../src/harness/binomial.js';

function attack(mechanism, runs) {
  const { event, attack } = prepareAttack(mechanism, insecureSeededRandom(1));
  const evidence = [0, 1].map((side) => Array.from({ length: runs }, () => attack(side)[0]));
  const [first, second] = evidence.map((all) =>
    all.map(({ pilot, centre, replicates }) => pilot + centre + replicates),
  );
  const certified = account(event).tradeoff(1e-6);
  return { event, evidence, isRefuted: isRefuted(certified, errorRates(first, second, 1e-4)) };
}

test('the margins are those of Clopper and Pearson', () => {
  // R: qbeta(1 - 1e-4, hits + 1, trials - hits)
  expectRelative(mostRate(0, 100, 1e-4), 0.08798916064, 1e-6);
  expectRelative(mostRate(700, 2000, 1e-4), 0.39056487535, 1e-6);
});

test('an honest mean stands, and one with a third of its noise is refuted', () => {
  const honest = MECHANISMS.mean();
  const statistic = understated(mean({ column: 'x', bounds: [0, 1] }), { main: 3 });
  expect(attack(honest, 300).isRefuted).toBe(false);
  expect(attack({ ...honest, ...alone(statistic) }, 300).isRefuted).toBe(true);
});

test('the ratio of a pilot at its worst has the mean μ²/2', () => {
  const { event, evidence } = attack(MECHANISMS['control: pilots 4 times the claim'](), 100);
  // The histogram is moved by all of its true sensitivity, and the count outside the bounds not at all.
  const mu = 4 * event.events[0].mu;
  const { mean } = meanAndVariance(evidence[1].map(({ pilot }) => pilot));
  expectConsistent(mean, mu ** 2 / 2, mu / 10);
});
