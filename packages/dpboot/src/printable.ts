/** Characters that move the cursor, start a terminal's commands or reorder the text round them. */
const ACTIVE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

const escape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** The text with every such character written as a JSON escape, so that it only shows. */
export function printable(text: string): string {
  return text.replace(ACTIVE, escape);
}

/** JSON in ASCII: safe to print, and unharmed by a shell that guesses a pipe's code page. */
export function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]/g, escape);
}
