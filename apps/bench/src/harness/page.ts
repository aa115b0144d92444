import type { Experiment, Findings } from './experiment.js';
import type { Table } from './table.js';

const STYLE = `
  body { font: 16px/1.5 system-ui, sans-serif; color: #1c2330; background: #fff; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; }
  h2 { margin-top: 3rem; border-top: 1px solid #d5d9e0; padding-top: 1rem; }
  figure { margin: 1.5rem 0; overflow-x: auto; }
  figcaption { color: #4d5666; font-size: 0.9rem; margin-bottom: 0.5rem; }
  svg { max-width: 100%; height: auto; }
  table { border-collapse: collapse; font-size: 0.85rem; font-variant-numeric: tabular-nums; }
  th, td { text-align: left; padding: 0.15rem 0.7rem; border-bottom: 1px solid #e6e9ee; white-space: nowrap; }
  .mismatch { color: #b3261e; font-weight: 600; }`;

export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

const tag = (name: string, text: string): string => `<${name}>${escapeMarkup(text)}</${name}>`;

function tableMarkup({ caption, head, rows }: Table): string {
  const row = (cell: string, cells: readonly string[]): string =>
    `<tr>${cells.map((text) => tag(cell, text)).join('')}</tr>`;
  const body = rows.map((cells) => row('td', cells)).join('\n');
  return `<figure>${tag('figcaption', caption)}<table>${row('th', head)}${body}</table></figure>`;
}

/** One self-contained page with every figure and table. */
export function resultsPage(results: readonly (Experiment & Findings)[]): string {
  const sections = results.flatMap(({ name, title, method, mismatches, figures, tables }) => [
    `<h2 id="${name}">${escapeMarkup(title)}</h2>`,
    tag('p', method),
    ...mismatches.map((text) => `<p class="mismatch">${escapeMarkup(text)}</p>`),
    ...figures.map(({ caption, svg }) => `<figure>${tag('figcaption', caption)}${svg}</figure>`),
    ...tables.map(tableMarkup),
  ]);
  const links = results.map(({ name, title }) => `<li><a href="#${name}">${title}</a></li>`);
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>dpboot experiments</title><style>${STYLE}</style>
<h1>dpboot experiments</h1>
<p>The experiments of Wang, Cheng and Awan, “Differentially Private Bootstrap” (arXiv 2210.06140), and this project's own, run through the public packages.</p>
<ol>${links.join('')}</ol>
${sections.join('\n')}
</html>
`;
}
