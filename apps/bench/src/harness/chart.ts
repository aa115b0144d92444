import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { escapeMarkup } from './page.js';

/** One point of a line. Points with the same `panel` share a plot. */
export interface Point {
  readonly series: string;
  readonly panel?: string;
  readonly x: number;
  readonly y: number;
}

export interface ChartOptions {
  readonly x: Plot.ScaleOptions;
  readonly y: Plot.ScaleOptions;
  /** Panels side by side. By default, all of them. */
  readonly columns?: number;
  /** Series that are references, drawn dashed. */
  readonly dashed?: readonly string[];
  /** Marks each point, for lines through a few settings. */
  readonly dots?: boolean;
  /** A horizontal reference line. */
  readonly rule?: number;
}

/** Okabe and Ito's palette, which readers with any colour vision can tell apart. */
const COLOURS = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#e69f00',
  '#56b4e9',
  '#7a5195',
  '#555',
];
const WIDTH = 960;
const MAX_PANEL = { width: 560, height: 400 };
const LEGEND = { row: 20, swatch: 30, character: 6.6, gap: 22 };

/** Lines in panels under one legend, as a standalone SVG. */
export function lineChart(points: readonly Point[], options: ChartOptions): string {
  const { x, y, dashed = [], dots, rule } = options;
  const series = [...new Set(points.map((point) => point.series))];
  const panels = [...new Set(points.map((point) => point.panel))];
  const columns = options.columns ?? panels.length;
  const width = Math.min(MAX_PANEL.width, WIDTH / columns);
  const height = Math.min(MAX_PANEL.height, Math.max(230, 0.85 * width));
  const styleOf = (name: string) => ({
    stroke: COLOURS[series.indexOf(name) % COLOURS.length],
    strokeDasharray: dashed.includes(name) ? '5 4' : undefined,
  });
  const key = legend(series, styleOf, width * columns);

  const plots = panels.map((panel, index) => {
    // The first series is drawn last, so that it lies on top.
    const lines = series.toReversed().flatMap((name) => {
      const own = points.filter((point) => point.panel === panel && point.series === name);
      const style = { x: 'x', y: 'y', ...styleOf(name) };
      const line = Plot.line(own, { ...style, strokeWidth: 1.6, clip: 'frame' });
      return dots ? [line, Plot.dot(own, { x: 'x', y: 'y', r: 2.5, fill: style.stroke })] : [line];
    });
    const plot = Plot.plot({
      document: parseHTML('<html></html>').document,
      ...{ width, height, marginTop: 24, marginLeft: 62, marginBottom: 40 },
      style: { fontSize: '11px' },
      x: { labelAnchor: 'center', labelArrow: 'none', ticks: 5, ...x },
      y: { grid: true, labelAnchor: 'center', labelArrow: 'none', ticks: 5, ...y },
      marks: [
        Plot.frame({ stroke: '#c5cad3' }),
        Plot.text([panel ?? ''], { frameAnchor: 'top', dy: -16, fontWeight: 'bold' }),
        Plot.ruleY(rule === undefined ? [] : [rule], { stroke: '#555', strokeDasharray: '2 3' }),
        ...lines,
      ],
    });
    const [left, top] = [(index % columns) * width, Math.floor(index / columns) * height];
    return `<g transform="translate(${left} ${key.height + top})">${plot.outerHTML}</g>`;
  });
  const size = [width * columns, key.height + height * Math.ceil(panels.length / columns)];
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${size[0]}" height="${size[1]}" ` +
    `viewBox="0 0 ${size.join(' ')}" font-family="system-ui, sans-serif" font-size="12" ` +
    `color="#1c2330"><rect width="100%" height="100%" fill="#fff"/>${key.markup}${plots.join('')}</svg>`
  );
}

/** Plot's own legend is HTML, which an SVG file cannot hold. */
function legend(
  series: readonly string[],
  styleOf: (name: string) => { stroke: string; strokeDasharray?: string },
  room: number,
): { markup: string; height: number } {
  let [left, top] = [0, LEGEND.row / 2];
  const items = series.map((name) => {
    const width = LEGEND.swatch + LEGEND.character * name.length + LEGEND.gap;
    if (left > 0 && left + width > room) [left, top] = [0, top + LEGEND.row];
    const { stroke, strokeDasharray = 'none' } = styleOf(name);
    const item =
      `<g transform="translate(${left + 4} ${top})"><path d="M0 0H24" stroke="${stroke}" ` +
      `stroke-width="2.5" stroke-dasharray="${strokeDasharray}"/>` +
      `<text x="${LEGEND.swatch}" y="4" fill="currentColor">${escapeMarkup(name)}</text></g>`;
    left += width;
    return item;
  });
  return { markup: items.join(''), height: top + LEGEND.row };
}
