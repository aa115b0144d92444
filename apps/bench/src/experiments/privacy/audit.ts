import { account } from 'dpboot';
import { lineChart, type Point } from '../../harness/chart.js';
import type { Experiment, Size } from '../../harness/experiment.js';
import type { Cell } from '../../harness/simulate.js';
import type { Trial } from '../../harness/simulation.js';
import { averageOf, evenly } from '../../harness/summary.js';
import { count } from '../../harness/table.js';
import { prepareAttack, PRIVACY, REPLICATES } from './mechanism.js';
import { MECHANISMS } from './mechanisms.js';
import { errorRates, isRefuted, THRESHOLDS } from './verdict.js';

/** Releases from each of the two sources. */
const RUNS: Record<Size, number> = { tiny: 4, default: 2000, full: 20_000 };
const COSTLY_SHARE = 1 / 4;
/** The chance that a true guarantee is refuted anywhere. The runs are not seeded, so it is small. */
const FALSE_ALARM = 1e-4;
const PARTS = ['pilot', 'centre', 'replicates'] as const;

/** @public Worker threads load it by name. It leaves the seeded source unused. */
export const auditTrial: Trial<string> = (name) => {
  const { attack } = prepareAttack(MECHANISMS[name]());
  return () => {
    const [first, second] = [attack(0), attack(1)];
    const total = (all: typeof first, parts: readonly (typeof PARTS)[number][] = PARTS): number =>
      all.flatMap((evidence) => parts.map((part) => evidence[part])).reduce((a, b) => a + b);
    return {
      first: total(first),
      second: total(second),
      pilots: total(second, ['pilot']) - total(first, ['pilot']),
      reach: Math.max(...[...first, ...second].map(({ reach }) => reach)),
    };
  };
};

function judge({ setting: name, outcomes }: Cell<string>) {
  const mechanism = MECHANISMS[name]();
  const certified = account(prepareAttack(mechanism).event).tradeoff(PRIVACY.delta);
  const [first, second] = ['first', 'second'].map((key) => outcomes.map((run) => run[key]));
  const tests = errorRates(first, second, FALSE_ALARM / Object.keys(MECHANISMS).length);
  const even = tests[THRESHOLDS.indexOf(0)];
  // The mean ratio under one source less that under the other is μ², for Gaussians.
  const separation = averageOf(outcomes, 'second').mean - averageOf(outcomes, 'first').mean;
  return {
    name,
    isControl: !!mechanism.isControl,
    runs: outcomes.length,
    tests,
    curve: evenly(0, 1, 101).map((alpha) => ({ x: alpha, y: certified.at(alpha) })),
    allowed: certified.advantage(),
    seen: 1 - even.alpha - even.beta,
    least: Math.max(0, ...tests.map(({ mostAlpha, mostBeta }) => 1 - mostAlpha - mostBeta)),
    pilotShare: averageOf(outcomes, 'pilots').mean / separation,
    reach: outcomes.reduce((most, { reach }) => Math.max(most, reach), 0),
    isRefuted: isRefuted(certified, tests),
  };
}

type Result = ReturnType<typeof judge>;

function problemsOf({ name, isControl, isRefuted, reach }: Result, size: Size): string[] {
  if (isControl) {
    // A smoke test has too few runs to refute anything.
    const isCaught = size === 'tiny' ? reach > 1 : isRefuted;
    return isCaught ? [] : [`${name}: the audit did not catch it`];
  }
  return [
    ...(isRefuted ? [`${name}: an attack errs less than the certified curve allows`] : []),
    ...(reach <= 1 ? [] : [`${name}: one person moved a stage by ${reach} of its sensitivity`]),
  ];
}

function pointsOf({ name: panel, curve, tests }: Result): Point[] {
  return [
    ...tests.map(({ alpha, beta }) => ({ panel, series: 'the attack', x: alpha, y: beta })),
    ...tests.map((test) => ({
      panel,
      series: 'with its margins',
      x: test.mostAlpha,
      y: test.mostBeta,
    })),
    ...curve.map((point) => ({ panel, series: 'certified', ...point })),
  ];
}

export const audit: Experiment = {
  name: 'audit',
  title: 'Attacks on real releases, against the certified curve',
  async run({ size, simulate }) {
    const names = Object.keys(MECHANISMS);
    const simulation = { module: import.meta.url, trial: auditTrial };
    const costly = names.filter((name) => MECHANISMS[name]().isCostly);
    const cells = [
      ...(await simulate(
        simulation,
        names.filter((name) => !costly.includes(name)),
        RUNS[size],
      )),
      ...(await simulate(simulation, costly, Math.max(2, RUNS[size] * COSTLY_SHARE))),
    ];
    const data = cells
      .sort((a, b) => names.indexOf(a.setting) - names.indexOf(b.setting))
      .map(judge);
    const svg = lineChart(data.flatMap(pointsOf), {
      x: { label: 'type I error', domain: [0, 1] },
      y: { label: 'type II error', domain: [0, 1] },
      columns: 4,
      dashed: ['certified'],
    });
    return {
      method:
        `Two sources that differ in one person are each released many times with the secure random ` +
        `source, at ε = ${PRIVACY.epsilon} and δ = 1e-6, and outside a study with ${REPLICATES} replicates. ` +
        `The attacker knows both, sees every noisy value, the pilots' too, and tests by the likelihood ` +
        `ratio at ${THRESHOLDS.length} fixed thresholds. With Clopper–Pearson margins, a true guarantee ` +
        `is refuted anywhere with a chance below ${FALSE_ALARM}. The controls must be refuted.`,
      figures: [
        {
          name: 'curves',
          caption:
            'A guarantee is refuted where the line with margins passes below the certified curve.',
          svg,
        },
      ],
      tables: [
        {
          caption:
            "The attack's advantage: the most that is certified, as seen, and at least. Then the " +
            "pilots' share of its evidence, and the most that the person moved a stage over its sensitivity.",
          head: [
            'Mechanism',
            'Runs',
            'Certified',
            'Seen',
            'At least',
            'Pilots',
            'Reach',
            'Refuted',
          ],
          rows: data.map((row) => [
            row.name,
            count(row.runs),
            ...[row.allowed, row.seen, row.least].map((advantage) => advantage.toFixed(3)),
            `${Math.round(100 * row.pilotShare) + 0}%`,
            row.reach.toFixed(3),
            row.isRefuted ? 'yes' : 'no',
          ]),
        },
      ],
      data,
      mismatches: data.flatMap((result) => problemsOf(result, size)),
    };
  },
};
