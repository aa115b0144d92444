import type { Interval } from '@dpboot/deconv';
import { percent } from '../wording/decimal.js';
import { describeLevel } from '../wording/describe-reading.js';
import { type Axis, axisOver } from './axis.js';
import { boundedEnds } from './forest-plot.js';
import { type Markup, markup } from './markup.js';
import type { Panel } from './panels.js';

interface Point extends Interval {
  readonly probability: number;
}

/** Fewer points than this are no curve. */
const LEAST_POINTS = 3;
/** The colours and dashes that the style has. More curves than this could not be told apart. */
const MOST_CURVES = 6;
const PROBABILITIES = [0, 0.25, 0.5, 0.75, 1];

/** Each group's quantiles against their probabilities, or nothing if there are too few. */
export function quantileCurve(panels: readonly Panel[]): Markup | undefined {
  const curves = new Map<string | undefined, Point[]>();
  for (const { parameter, interval } of panels.flatMap(({ rows }) => rows)) {
    if (!parameter.cdf || !interval.resolved) continue;
    const point = { ...interval, probability: parameter.cdf.probability };
    curves.set(parameter.group, [...(curves.get(parameter.group) ?? []), point]);
  }
  const all = [...curves.values()];
  if (all.length > MOST_CURVES || all.every(({ length }) => length < LEAST_POINTS))
    return undefined;

  const axis = axisOver(all.flat().flatMap(boundedEnds));
  const rules = axis.ticks.map(({ place, label }) => {
    const y = (100 - place).toFixed(2);
    return markup`<line class="grid" x2="100%" y1="${y}%" y2="${y}%"/><text class="value" x="-6" y="${y}%">${label}</text>`;
  });
  const uprights = PROBABILITIES.map(
    (p) =>
      markup`<line class="grid" x1="${100 * p}%" x2="${100 * p}%" y2="100%"/><text x="${100 * p}%" y="100%" dy="15">${percent(p, 2)}</text>`,
  );
  const keys = [...curves.keys()].flatMap((group, index) =>
    group === undefined
      ? []
      : markup`<span><svg class="series-${index}" aria-hidden="true"><line class="trace" x2="100%" y1="50%" y2="50%"/></svg>${group}</span>`,
  );
  return markup`<figure><svg class="curve" role="img" aria-label="The quantiles of the table, as a curve">${rules}${uprights}
<text x="50%" y="100%" dy="32">Share of people at or below the value</text>
${all.map((points, index) => trace(points, index, axis))}</svg>
<figcaption>${keys}<span>The band joins the ${describeLevel(all[0][0].level)} intervals.</span></figcaption></figure>\n`;
}

function trace(points: readonly Point[], index: number, axis: Axis): Markup {
  const ordered = points.toSorted((a, b) => a.probability - b.probability);
  const path = (key: 'estimate' | 'lower' | 'upper'): string[][] =>
    ordered.map((point) =>
      [100 * point.probability, 100 - axis.place(point[key])].map((place) => place.toFixed(2)),
    );
  const band = [...path('lower'), ...path('upper').reverse()];
  const dots = path('estimate').map(
    ([x, y]) => markup`<circle class="point" cx="${x}%" cy="${y}%" r="3"/>`,
  );
  return markup`<g class="series-${index}"><svg viewBox="0 0 100 100" preserveAspectRatio="none"><polygon class="band" points="${band.join(' ')}"/><polyline class="trace" points="${path('estimate').join(' ')}"/></svg>${dots}</g>\n`;
}
