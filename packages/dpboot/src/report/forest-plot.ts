import type { Distribution, Interval } from '@dpboot/deconv';
import { type Axis, axisOver } from './axis.js';
import { type Markup, markup } from './markup.js';
import type { Panel, Row } from './panels.js';

/** The axis reaches the quantiles of a curve that leave this much out on each side. */
const TAIL = 0.002;
/** A curve of this many points looks smooth. */
const POINTS = 48;
/** The height of the interval's line in its row, from the top, under a curve and without one. */
const [UNDER_CURVE, CENTRED] = [72, 50];

/** The ends that the data set. The other end of a one-sided interval is only that of the range. */
export function boundedEnds({ estimate, lower, upper, side, resolved }: Interval): number[] {
  if (!resolved) return [];
  return [estimate, side === 'upper' ? estimate : lower, side === 'lower' ? estimate : upper];
}

/** The axis that a panel's rows share, or none if they have nothing to draw. */
export function sharedAxis({ rows, kind, reference }: Panel): Axis | undefined {
  const values = rows
    .filter(({ isDrawn }) => isDrawn)
    .flatMap(({ interval, distribution }) => [
      ...boundedEnds(interval),
      ...(distribution ? tailsOf(distribution, interval) : []),
    ]);
  if (values.length === 0) return undefined;
  if (kind === 'bars') return axisOver([0, ...values], 0);
  return axisOver(reference === undefined ? values : [reference, ...values]);
}

/** A heavy tail may stretch the axis by one width of the interval, and no more. */
function tailsOf(distribution: Distribution, interval: Interval): number[] {
  const [, lower, upper] = boundedEnds(interval);
  return [
    Math.max(distribution.quantile(TAIL), lower - (upper - lower)),
    Math.min(distribution.quantile(1 - TAIL), upper + (upper - lower)),
  ];
}

/** One row's part of the plot. The row's own cells say the same to a screen reader. */
export function rowPlot(row: Row, { kind, reference }: Panel, axis: Axis): Markup {
  const upright = (place: number, style: string): Markup =>
    markup`<line class="${style}" x1="${place}%" x2="${place}%" y2="100%"/>`;
  return markup`<svg aria-hidden="true">${[
    axis.ticks.map(({ place }) => upright(place, 'grid')),
    reference === undefined ? [] : upright(axis.place(reference), 'reference'),
    row.isDrawn && row.interval.resolved ? marks(row, kind === 'bars', axis) : [],
  ]}</svg>`;
}

function marks({ interval, distribution }: Row, isBar: boolean, axis: Axis): Markup {
  const [at, from, to] = [interval.estimate, interval.lower, interval.upper].map((value) =>
    axis.place(value),
  );
  const y = distribution ? UNDER_CURVE : CENTRED;
  const arrow = (place: number, way: number): Markup =>
    markup`<svg x="${place}%" y="${y}%"><path class="interval" d="M${-6 * way} -4L0 0L${-6 * way} 4"/></svg>`;
  return markup`${[
    isBar ? markup`<rect class="bar" y="18%" width="${at}%" height="64%"/>` : [],
    distribution ? curve(distribution, axis) : [],
    markup`<line class="interval" x1="${from}%" x2="${to}%" y1="${y}%" y2="${y}%"/>`,
    interval.lower < axis.from ? arrow(from, -1) : [],
    interval.upper > axis.to ? arrow(to, 1) : [],
    isBar ? [] : markup`<circle class="estimate" cx="${at}%" cy="${y}%" r="3.5"/>`,
  ]}`;
}

function curve(distribution: Distribution, axis: Axis): Markup {
  const from = Math.max(axis.from, distribution.quantile(TAIL));
  const step = Math.min(axis.to, distribution.quantile(1 - TAIL)) / POINTS - from / POINTS;
  const edges = Array.from({ length: POINTS + 1 }, (_, i) => from + i * step);
  const masses = edges
    .slice(1)
    .map((edge, i) => distribution.cdf(edge) - distribution.cdf(edges[i]));
  const peak = Math.max(...masses) || 1;
  const points = masses.map((mass, i) => {
    const y = UNDER_CURVE * (1 - (0.85 * mass) / peak);
    return `${axis.place(edges[i] + step / 2)},${y.toFixed(1)}`;
  });
  const foot = (value: number): string => `${axis.place(value)},${UNDER_CURVE}`;
  return markup`<svg viewBox="0 0 100 100" preserveAspectRatio="none"><polygon class="density" points="${foot(from)} ${points.join(' ')} ${foot(edges[POINTS])}"/></svg>`;
}

/** The labels under a panel's last row. */
export function axisLabels({ ticks }: Axis): Markup {
  const labels = ticks.map(
    ({ place, label }) => markup`<text x="${place}%" y="14">${label}</text>`,
  );
  return markup`<svg>${labels}</svg>`;
}
