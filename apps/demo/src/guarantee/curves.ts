import { dot, gridX, gridY, line, ruleY } from '@observablehq/plot';
import { COLOUR, createChart, figure, legend } from '../ui/chart.js';
import { box, note } from '../ui/element.js';
import { axisNumber } from '../ui/numbers.js';
import type { Assessment, Curve } from './assess.js';
import { DELTA, LEAST_DELTA } from './questions.js';

const HEIGHT = 290;
const DECADES = [1, 1e-2, 1e-4, 1e-6, 1e-8];

const both = (certified: Curve, limit: Curve) => [
  line(certified, { stroke: COLOUR.accent, strokeWidth: 2.5, clip: true }),
  line(limit, { stroke: COLOUR.contrast, strokeWidth: 2, strokeDasharray: '5 5', clip: true }),
];

/** A log scale cannot place 0, so the curve is led just out of the frame. */
const withinLogScale = (curve: Curve): Curve =>
  curve.map(([epsilon, delta]) => [epsilon, Math.max(delta, LEAST_DELTA / 100)]);

/** The tradeoff curve and the privacy profile, each certified and in the limit. */
export function createCurves() {
  const [tradeoff, profile] = [createChart(HEIGHT), createChart(HEIGHT)];
  const node = box(
    'fields',
    legend(['Certified', COLOUR.accent], ['Limit theorem', COLOUR.contrast, 'dashed']),
    box(
      'columns',
      figure(
        'Tradeoff curve',
        tradeoff.node,
        note('No attack gets below the certified curve. The diagonal is perfect privacy.'),
      ),
      figure(
        'Privacy profile δ(ε)',
        profile.node,
        note('Each point of the certified curve is an (ε, δ) guarantee. Lower is more private.'),
      ),
    ),
  );

  function show({ certified, limit }: Assessment): void {
    tradeoff.draw(
      'Least rate of misses against the rate of false alarms, certified and in the limit',
      {
        x: { label: 'False alarms, α', domain: [0, 1], ticks: 5 },
        y: { label: 'Misses, β', domain: [0, 1] },
        marks: [
          gridX({ ticks: 5 }),
          gridY({ ticks: 5 }),
          line(
            [
              [0, 1],
              [1, 0],
            ],
            { stroke: COLOUR.neutral, strokeWidth: 1 },
          ),
          ...both(certified.tradeoff, limit.tradeoff),
        ],
      },
    );
    profile.draw('δ against ε on a log scale, certified and in the limit', {
      x: { label: 'Privacy loss, ε', ticks: 5, tickFormat: axisNumber },
      y: {
        label: 'δ (log scale)',
        type: 'log',
        domain: [LEAST_DELTA, 1],
        ticks: DECADES,
        tickFormat: (delta: number) => (delta === 1 ? '1' : delta.toExponential()),
      },
      marks: [
        gridX({ ticks: 5 }),
        gridY(DECADES),
        ruleY([DELTA], { stroke: COLOUR.neutral }),
        ...both(withinLogScale(certified.profile), withinLogScale(limit.profile)),
        dot([[limit.epsilon, DELTA]], { r: 4, fill: COLOUR.contrast }),
        dot([[certified.epsilon, DELTA]], { r: 4, fill: COLOUR.accent }),
      ],
    });
  }

  return { node, show };
}
