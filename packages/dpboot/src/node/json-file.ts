import { DpbootError, type ErrorCode } from '@dpboot/numeric';

/** A kind of JSON file. */
export interface JsonKind {
  /** Such as "a release". */
  readonly noun: string;
  readonly code: ErrorCode;
  readonly maxBytes: number;
}

/** Reads a JSON object, and gives any fault in it as "`name` is not `noun`". */
export async function readJson<T>(
  chunks: AsyncIterable<Uint8Array>,
  name: string,
  kind: JsonKind,
  parse: (document: Record<string, unknown>) => T,
): Promise<T> {
  const text = await readText(chunks, name, kind);
  try {
    return parse(documentOf(text));
  } catch (cause) {
    if (!(cause instanceof DpbootError)) throw cause;
    const { message } = cause.cause instanceof DpbootError ? cause.cause : cause;
    throw new DpbootError(kind.code, `${name} is not ${kind.noun}: ${message}`, { cause });
  }
}

/**
 * Reads text as editors and shells save it: UTF-8, or UTF-16 as from PowerShell's `>`, with or
 * without a byte-order mark. It stops at the limit, however much more there is.
 */
export async function readText(
  chunks: AsyncIterable<Uint8Array>,
  name: string,
  { noun, code, maxBytes }: JsonKind,
): Promise<string> {
  const parts = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) {
      const message = `${name} is larger than ${maxBytes / 1e6} MB, which is the limit for ${noun}`;
      throw new DpbootError('LIMIT_EXCEEDED', message);
    }
    parts.push(chunk);
  }
  const bytes = Buffer.concat(parts);
  const refusal = (reason: string): DpbootError =>
    new DpbootError(code, `${name} is not ${noun}: ${reason}`);
  if (bytes[0] === 0 && bytes[1] === 0)
    throw refusal('it starts with zero bytes, as a damaged file may');
  const text = decode(bytes);
  if (text === undefined) throw refusal('it is not text in UTF-8 or UTF-16. Save it as UTF-8');
  return text;
}

function documentOf(text: string): Record<string, unknown> {
  const refusal = (reason: string): DpbootError => new DpbootError('INVALID_DATA', reason);
  // Old Windows programs end a file with Ctrl-Z.
  const json = text.trim().replaceAll('\x1a', ' ');
  if (json === '') throw refusal('it is empty');
  if (!json.startsWith('{')) throw refusal('it is not a JSON object, which would start with {');
  try {
    return JSON.parse(json) as Record<string, unknown>;
  } catch (cause) {
    // The parser's own message quotes the text, which may be private data given by mistake.
    const position = /at position (\d+)/.exec((cause as Error).message)?.[1];
    const before = position && text.slice(0, text.indexOf('{') + Number(position));
    const line = before ? ` at line ${before.split(/\r\n?|\n/).length}` : '';
    const rules = 'JSON has no comments, NaN, Infinity or trailing commas';
    throw refusal(`its JSON is broken or cut short${line}. ${rules}`);
  }
}

function decode(bytes: Buffer): string | undefined {
  // The text starts with an ASCII character, so in UTF-16 one of its first two bytes is zero.
  let encoding = 'utf-8';
  if (bytes[0] === 0xff || bytes[1] === 0) encoding = 'utf-16le';
  else if (bytes[0] === 0xfe || bytes[0] === 0) encoding = 'utf-16be';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
