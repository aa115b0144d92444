import type { Distribution, Interval } from '@dpboot/deconv';
import { clamp } from '@dpboot/numeric';
import { leadingPower, toPower } from '../wording/decimal.js';
import { formatInterval } from '../wording/format-interval.js';
import { type Markup, markup } from './markup.js';

/** The drawing's size, and the heights of the curve's foot, the interval and the axis in it. */
const [WIDTH, HEIGHT] = [360, 170];
const [FOOT, BAR, AXIS] = [120, 133, 146];
const PADDING = 8;
/** The curve is drawn between the quantiles that leave this much out on each side. */
const TAIL = 0.001;
/** One point for every two units of width looks smooth. */
const POINTS = 180;
/** About the width of a digit of the labels, which sets how many of them fit. */
const DIGIT_WIDTH = 7;

/** A sampling distribution as inline SVG, with the interval and the estimate beneath it. */
export function densityPlot(distribution: Distribution, interval: Interval): Markup {
  const { estimate, lower, upper, side } = interval;
  const marks = [
    distribution.quantile(TAIL),
    distribution.quantile(1 - TAIL),
    side === 'upper' ? estimate : lower,
    side === 'lower' ? estimate : upper,
  ].filter(Number.isFinite);
  const margin = (Math.max(...marks) - Math.min(...marks)) / 20;
  const [from, to] = [Math.min(...marks) - margin, Math.max(...marks) + margin];
  const x = (value: number): string =>
    (PADDING + clamp((value - from) / (to - from), 0, 1) * (WIDTH - 2 * PADDING)).toFixed(1);

  const step = (to - from) / POINTS;
  const masses = Array.from(
    { length: POINTS },
    (_, i) => distribution.cdf(from + (i + 1) * step) - distribution.cdf(from + i * step),
  );
  const peak = Math.max(...masses) || 1;
  const curve = masses.map(
    (mass, i) =>
      `${x(from + (i + 0.5) * step)},${(FOOT - (mass / peak) * (FOOT - PADDING)).toFixed(1)}`,
  );
  const text = formatInterval(interval);
  const label = `Sampling distribution of ${interval.name}: estimate ${text.estimate}, interval ${text.range}`;
  const labels = ticks(from, to).map(
    (tick) =>
      markup`<path class="axis" d="M${x(+tick)} ${AXIS}v4"/><text x="${x(+tick)}" y="${AXIS + 17}">${tick}</text>`,
  );
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${label}">
<polygon class="density" points="${x(from)},${FOOT} ${curve.join(' ')} ${x(to)},${FOOT}"/>
<path class="interval" d="M${x(lower)} ${BAR}H${x(upper)}"/>
<circle class="estimate" cx="${x(estimate)}" cy="${BAR}" r="5"/>
<path class="axis" d="M${x(from)} ${AXIS}H${x(to)}"/>${labels}
</svg>`;
}

/** Round numbers in the span, as many as have room for their labels. */
function ticks(from: number, to: number): string[] {
  const power = leadingPower(to - from) - 1;
  const choices = [1, 2, 5, 10, 20, 50].map((multiple) => {
    const step = multiple * 10 ** power;
    const first = Math.ceil(from / step);
    return Array.from({ length: Math.min(POINTS, Math.floor(to / step) - first + 1) }, (_, i) =>
      toPower((first + i) * step, power + leadingPower(multiple), 'nearest'),
    );
  });
  const fits = (labels: string[]): boolean =>
    labels.reduce((sum, { length }) => sum + (length + 4) * DIGIT_WIDTH, 0) <= WIDTH;
  return choices.find(fits) ?? [];
}
