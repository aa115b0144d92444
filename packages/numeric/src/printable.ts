/** Characters that move the cursor, start a terminal's commands or reorder the text round them. */
const ACTIVE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

/** The text with every character that a terminal acts on written as a JSON escape. */
export function printable(text: string): string {
  return text.replace(ACTIVE, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
