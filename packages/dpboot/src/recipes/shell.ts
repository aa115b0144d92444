import { printable } from '@dpboot/numeric';

/** A word as a POSIX shell must be given it. */
export function quote(word: string): string {
  if (/^[\w+,./:@%-][\w+,./:=@%-]*$/.test(word)) return word;
  if (printable(word) === word) return `'${word.replaceAll("'", `'\\''`)}'`;
  // A pasted control character would be acted on, so the shell is told its bytes.
  const escape = (byte: number): string => `\\x${byte.toString(16).padStart(2, '0')}`;
  return `$'${Array.from(new TextEncoder().encode(word), escape).join('')}'`;
}
