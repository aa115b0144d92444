import type { Interval } from '@dpboot/deconv';
import { type FormattedInterval, formatInterval } from '../wording/format-interval.js';
import { describeLevel } from '../wording/describe-reading.js';
import type { Answer } from './findings.js';
import { axisLabels, rowPlot, sharedAxis } from './forest-plot.js';
import { type Markup, markup } from './markup.js';
import type { Row } from './panels.js';
import { builtInSettings } from './scopes.js';

/** More rows than this may not fit a screen or a page, so their axis is labelled at both ends. */
export const LONG_TABLE = 12;

interface Column {
  readonly key: 'estimate' | 'range' | 'standardError' | 'pValue';
  readonly heading: string;
  /** It stands before the figure on a narrow screen, which has no room for headings. */
  readonly label: string;
}

function columnsAt(level: string): Column[] {
  return [
    { key: 'estimate', heading: 'Estimate', label: '' },
    { key: 'range', heading: `${level} confidence interval`, label: `${level} interval` },
    { key: 'standardError', heading: 'Standard error', label: 'SE' },
    { key: 'pValue', heading: 'p-value', label: 'p' },
  ];
}

function cell({ hasOddsRatio }: Row, text: FormattedInterval, { key, label }: Column): Markup {
  const isEnds = key === 'estimate' || key === 'range';
  const odds = hasOddsRatio && isEnds ? text.oddsRatio?.[key] : undefined;
  const name = key === 'estimate' ? 'OR ' : '';
  const below = odds === undefined ? [] : markup` <small>${name}${odds}</small>`;
  return markup`<td class="${key}" data-label="${label}">${text[key] ?? ''}${below}</td>`;
}

/** A release's figures, with each parameter's part of the plot in its own row. `all` are the page's. */
export function resultsTable({ title, release, panels }: Answer, all: readonly Interval[]): Markup {
  const intervals = panels.flatMap(({ rows }) => rows.map(({ interval }) => interval));
  const texts = new Map(intervals.map((interval) => [interval, formatInterval(interval)]));
  const columns = columnsAt(describeLevel(intervals[0].level)).filter(
    ({ key }) => key !== 'pValue' || all.some(({ pValue }) => pValue !== undefined),
  );
  // A column that only another question fills keeps its place, so that the tables line up.
  const headings = columns.map(({ key, heading }) =>
    [...texts.values()].some((text) => text[key] !== undefined)
      ? markup`<th scope="col" class="${key}">${heading}</th>`
      : markup`<td class="${key}"></td>`,
  );

  const bodies = panels.map((panel) => {
    const axis = sharedAxis(panel);
    const rows = panel.rows.map((row) => {
      const text = texts.get(row.interval)!;
      const style = row.isDrawn && row.interval.resolved ? 'plot' : 'plot bare';
      const plot = axis ? rowPlot(row, panel, axis) : [];
      return markup`<tr><th scope="row">${row.interval.name}</th><td class="${style}">${plot}</td>${columns.map((column) => cell(row, text, column))}</tr>\n`;
    });
    const labels = axis
      ? markup`<tr class="axis" aria-hidden="true"><td></td><td class="plot">${axisLabels(axis)}</td><td colspan="${columns.length}"></td></tr>\n`
      : [];
    const isInCurve = panel.rows.every(({ parameter }) => parameter.cdf);
    return markup`<tbody${isInCurve ? markup` class="quantiles"` : []}>\n${rows.length > LONG_TABLE ? labels : []}${rows}${labels}</tbody>\n`;
  });
  const { by } = builtInSettings(release);
  return markup`<table aria-label="${title}">
<thead><tr><td class="name">${typeof by === 'string' ? by : ''}</td><td></td>${headings}</tr></thead>
${bodies}</table>\n`;
}
