export interface Table {
  readonly caption: string;
  readonly head: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** A whole number with separators. */
export function count(value: number): string {
  return value.toLocaleString('en-US');
}

/** Markdown, aligned so that it also reads well on a terminal. */
export function markdownTable({ caption, head, rows }: Table): string {
  const widths = head.map((_, j) => Math.max(3, ...[head, ...rows].map((row) => row[j].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, j) => cell.padEnd(widths[j])).join(' | ')} |`;
  const rule = widths.map((width) => '-'.repeat(width));
  return [caption, '', ...[head, rule, ...rows].map(line), ''].join('\n');
}
