import type { Bounds } from '../definitions/columns.js';

/** A measure on the bounds, even between its knots. Points are laid at equal steps of it. */
export interface Ruler {
  /** In order, from the lower bound to the upper. */
  readonly knots: readonly number[];
  /** The measure up to each knot, from 0 to 1. */
  readonly marks: readonly number[];
}

/** Data may lie this many powers of two below the size of its bounds, and still be found at once. */
const OCTAVES = 18;

/** Before any data: half by length, and half by order of magnitude, since bounds are often loose. */
export function openingRuler([low, high]: Bounds): Ruler {
  const size = Math.max(-low, high);
  const sizes = Array.from({ length: OCTAVES + 1 }, (_, i) => size / 2 ** i);
  const inner = [...sizes.map((x) => -x), 0, ...sizes.reverse()];
  const knots = [low, ...inner.filter((x) => low < x && x < high), high];
  const magnitude = (x: number): number => Math.asinh((x / size) * 2 ** OCTAVES);
  const part = (measure: (x: number) => number, x: number): number =>
    (measure(x) - measure(low)) / (measure(high) - measure(low));
  return { knots, marks: knots.map((x) => (part(magnitude, x) + part((y) => y, x)) / 2) };
}

/** The value at a mark. */
export function valueAt({ knots, marks }: Ruler, mark: number): number {
  return interpolate(marks, knots, mark);
}

/**
 * The ruler whose cells between `points` have these weights. Within a cell it keeps its old
 * proportions, so what earlier rounds learnt of the outer cells is not lost.
 */
export function reweigh(
  ruler: Ruler,
  points: readonly number[],
  weights: readonly number[],
): Ruler {
  const edges = [ruler.knots[0], ...points, ruler.knots[ruler.knots.length - 1]];
  const old = edges.map((x) => interpolate(ruler.knots, ruler.marks, x));
  const total = weights.reduce((sum, weight) => sum + weight);
  const [knots, marks] = [[edges[0]], [0]];
  let next = 0;
  weights.forEach((weight, cell) => {
    const start = marks[marks.length - 1];
    for (; ruler.knots[next] < edges[cell + 1]; next++) {
      const part = (ruler.marks[next] - old[cell]) / (old[cell + 1] - old[cell]);
      if (!(part > 0 && part < 1 && ruler.knots[next] > edges[cell])) continue;
      knots.push(ruler.knots[next]);
      marks.push(start + (part * weight) / total);
    }
    knots.push(edges[cell + 1]);
    marks.push(start + weight / total);
  });
  return { knots, marks };
}

function interpolate(xs: readonly number[], ys: readonly number[], x: number): number {
  const next = countBelow(xs, x);
  if (next === 0 || next === xs.length) return ys[Math.max(0, next - 1)];
  const part = (x - xs[next - 1]) / (xs[next] - xs[next - 1]);
  return Math.min(ys[next], ys[next - 1] + part * (ys[next] - ys[next - 1]));
}

/** How many of the sorted values are below x. */
export function countBelow(sorted: ArrayLike<number>, x: number): number {
  let [from, to] = [0, sorted.length];
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (sorted[middle] < x) from = middle + 1;
    else to = middle;
  }
  return from;
}
