import { printable } from '@dpboot/numeric';
import { asciiJson } from '../wording/ascii-json.js';

interface Output {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** The process that the command runs in. */
export interface Host {
  stdin(): AsyncIterable<Uint8Array>;
  readonly stdout: Output;
  readonly stderr: Output;
  /** Turns the next Ctrl-C into a signal. Until this is called, Ctrl-C ends the process at once. */
  catchInterrupt(): AbortSignal;
  /** Waits until stdout has taken all that was written, and says if any of it was lost. */
  flush?(): Promise<OutputLoss | undefined>;
}

/** Why text on stdout reached nobody. */
export interface OutputLoss {
  readonly kind: 'failed' | 'closed' | 'discarded';
  readonly reason: string;
}

/** A paragraph, which is wrapped, or rows of cells, which are aligned. A row of one cell spans all. */
export type Block = string | readonly (readonly string[])[];

/** Prose wider than this is hard to read. */
const TEXT_WIDTH = 88;
const REDRAW_MILLISECONDS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** Everything that the command prints goes through here, so users' text always stays text. */
export class Terminal {
  private shown = { task: '', at: 0 };

  constructor(readonly host: Host) {}

  /** Prints the result: the value with `--json`, and otherwise the words. */
  answer(options: { json?: boolean }, value: object, words: () => readonly Block[]): void {
    const { stdout } = this.host;
    const width = Math.min(TEXT_WIDTH, stdout.columns || TEXT_WIDTH);
    const text = options.json
      ? asciiJson(value)
      : words()
          .map((block) => (typeof block === 'string' ? wrap(block, width) : align(block)))
          .join('\n\n');
    this.clearProgress();
    stdout.write(`${text}\n`);
  }

  notify(kind: 'warning' | 'error' | 'stopped', message: string): void {
    this.clearProgress();
    this.host.stderr.write(`${kind}: ${printable(message)}\n`);
  }

  /** A line that overwrites itself. Only a terminal gets it. */
  progress(task: string, detail = ''): void {
    const { stderr } = this.host;
    const now = performance.now();
    const isRecent = task === this.shown.task && now - this.shown.at < REDRAW_MILLISECONDS;
    if (!stderr.isTTY || isRecent) return;
    this.shown = { task, at: now };
    stderr.write(CLEAR_LINE + `${task}… ${detail}`.slice(0, (stderr.columns || TEXT_WIDTH) - 1));
  }

  private clearProgress(): void {
    if (this.shown.task) this.host.stderr.write(CLEAR_LINE);
    this.shown = { task: '', at: 0 };
  }
}

function wrap(paragraph: string, width: number): string {
  const lines: string[] = [];
  // An equation such as "ε = 1" stays on one line.
  for (const word of printable(paragraph).split(/(?<!=) (?!=)/)) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines.join('\n');
}

function align(table: readonly (readonly string[])[]): string {
  const rows = table.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of rows.filter(({ length }) => length > 1)) {
    for (const [j, cell] of row.entries()) widths[j] = Math.max(widths[j] ?? 0, cell.length);
  }
  return rows
    .map((row) => `  ${row.map((cell, j) => cell.padEnd(widths[j] ?? 0)).join('   ')}`.trimEnd())
    .join('\n');
}
