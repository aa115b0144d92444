import { element } from './element.js';

/** A table whose first column names the rows. It scrolls by itself if it must. */
export function table(
  label: string,
  headings: readonly string[],
  rows: readonly (readonly string[])[],
): HTMLElement {
  const head = element('tr', {}, ...headings.map((text) => element('th', { scope: 'col' }, text)));
  const body = rows.map(([name, ...cells]) =>
    element(
      'tr',
      {},
      element('th', { scope: 'row' }, name),
      ...cells.map((text) => element('td', {}, text)),
    ),
  );
  return element(
    'div',
    { class: 'scroller' },
    element(
      'table',
      { 'aria-label': label },
      element('thead', {}, head),
      element('tbody', {}, ...body),
    ),
  );
}

/** A row of large figures, each under its name. */
export function figures(entries: readonly (readonly [name: string, value: string])[]): HTMLElement {
  const items = entries.map(([name, value]) =>
    element('div', {}, element('dt', {}, name), element('dd', {}, value)),
  );
  return element('dl', { class: 'figures' }, ...items);
}
