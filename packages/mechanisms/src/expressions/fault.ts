import { DpbootError, printable, showValue } from '@dpboot/numeric';

/** An expression as the user wrote it. */
export interface Written {
  readonly text: string;
  /** The derived column that it defines. A filter has none. */
  readonly name?: string;
}

/** A character of an expression, from 0. */
export interface Place {
  readonly written: Written;
  readonly at: number;
}

/** Enough on each side of a fault to recognise it, within one line. */
const SHOWN_CHARACTERS = 30;

/** An error that points at its place: `where, character 8 (region ▶= "south"): …`. */
export function fault({ written: { text, name }, at }: Place, problem: string): DpbootError {
  const [start, end] = [Math.max(0, at - SHOWN_CHARACTERS), at + SHOWN_CHARACTERS];
  const marked = `${text.slice(start, at)}▶${text.slice(at, end)}`.replace(/\s/g, ' ');
  const excerpt = printable(`${start > 0 ? '…' : ''}${marked}${end < text.length ? '…' : ''}`);
  const subject = name === undefined ? 'where' : `derive ${showValue(name)}`;
  const message = `${subject}, character ${at + 1} (${excerpt}): ${problem}`;
  return new DpbootError('INVALID_ARGUMENT', message, {
    argument: name === undefined ? 'where' : 'derive',
  });
}
