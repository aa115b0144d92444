import { element } from './element.js';

/** Long enough for any browser to have begun to save. */
const KEEP_MILLISECONDS = 60_000;

/** Saves text from the page's own memory as a file. */
export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
}
