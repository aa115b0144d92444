export type Mark = '.' | ',';

/** What one cell says. A single object is filled again and again, so the hot loop allocates none. */
export class Numeral {
  /** With a doubtful mark, the value if that mark separates thousands. */
  value = 0;
  /** The decimal mark that this spelling proves: `.` for 12.5 and for 1,234,567. */
  proves: Mark | undefined = undefined;
  /** The mark in a spelling such as 1,234, which reads both ways. */
  doubtful: Mark | undefined = undefined;
  currency: string | undefined = undefined;
}

/** Up to this many digits and these powers are exact doubles, so their quotient rounds correctly. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) =>
  Number(`1e${power}`),
);
/** Longer than any double written out in full. It keeps the patterns below from long searches. */
const MAX_NUMERAL_LENGTH = 1200;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;

/** Reads the common case, digits with at most a minus and one mark, or returns false. */
export function scanPlain(cell: string, numeral: Numeral): boolean {
  const start = cell.charCodeAt(0) === MINUS ? 1 : 0;
  let digits = 0;
  let markAt = -1;
  for (let i = start; i < cell.length; i++) {
    const code = cell.charCodeAt(i);
    if (code >= ZERO && code <= ZERO + 9) digits = digits * 10 + (code - ZERO);
    else if (markAt < 0 && (code === POINT || code === COMMA)) markAt = i;
    else return false;
  }
  const count = cell.length - start - (markAt < 0 ? 0 : 1);
  if (count === 0) return false;
  const mark = markAt < 0 ? undefined : cell.charCodeAt(markAt) === POINT ? '.' : ',';
  const decimals = mark ? cell.length - 1 - markAt : 0;
  const lead = markAt - start;
  const isDoubtful = decimals === 3 && lead >= 1 && lead <= 3 && cell.charCodeAt(start) !== ZERO;
  if (count > EXACT_DIGITS) numeral.value = Number(cell.replace(',', '.'));
  else numeral.value = (start ? -digits : digits) / POWERS_OF_TEN[isDoubtful ? 0 : decimals];
  numeral.proves = isDoubtful ? undefined : mark;
  numeral.doubtful = isDoubtful ? mark : undefined;
  numeral.currency = undefined;
  return true;
}

/** The value of ASCII digits with at most a minus and the decimal `mark`, or NaN if it is more. */
export function plainValue(
  bytes: Uint8Array,
  from: number,
  end: number,
  mark: Mark | undefined,
): number {
  const start = bytes[from] === MINUS ? from + 1 : from;
  const markCode = mark === '.' ? POINT : mark === ',' ? COMMA : -1;
  let digits = 0;
  let markAt = -1;
  for (let i = start; i < end; i++) {
    const code = bytes[i];
    if (code >= ZERO && code <= ZERO + 9) digits = digits * 10 + (code - ZERO);
    else if (code === markCode && markAt < 0) markAt = i;
    else return NaN;
  }
  const count = end - start - (markAt < 0 ? 0 : 1);
  if (count <= 0 || count > EXACT_DIGITS) return NaN;
  return (start > from ? 0 - digits : digits) / POWERS_OF_TEN[markAt < 0 ? 0 : end - 1 - markAt];
}

const CODES =
  'usd|eur|gbp|jpy|cny|inr|chf|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|ron|brl|mxn|zar|krw|hkd|sgd|rub|try';
const CURRENCY = String.raw`[a-z]{0,3}\p{Sc}|${CODES}|(?:kr|fr|rs)\.?|zł|kč`;
const AMOUNT = new RegExp(
  String.raw`^([+(-]?) ?(${CURRENCY})? ?([+(-]?) ?([\d.,](?:[\d.,' ]*[\d.,])?)(e[+-]?\d+)? ?(\)?) ?(${CURRENCY})?([)-]?)$`,
  'u',
);
const SIGNS = new Map([
  ['', 1],
  ['+', 1],
  ['-', -1],
  ['()', -1],
]);
/** Thousands, or Indian lakhs and crores, then perhaps a fraction after another mark. */
const GROUPED =
  /^([1-9]\d{0,2}([.,' ])(?:\d{3}\2)*\d{3}|[1-9]\d?,(?:\d\d,)+\d{3})(?:([.,])(\d*))?$/;

/** Reads folded text with signs, currency, separators or an exponent, or returns false. */
export function parseNumeral(folded: string, numeral: Numeral): boolean {
  if (folded.length > MAX_NUMERAL_LENGTH) return false;
  // A leading apostrophe is how a spreadsheet keeps a number as text.
  const text = folded.replace(/^'/, '').replace(/[−–]/g, '-');
  if (/^[+-]?(?:inf|infinity|∞)$/.test(text)) {
    scanPlain('0', numeral);
    numeral.value = text.startsWith('-') ? -Infinity : Infinity;
    return true;
  }
  const parts = AMOUNT.exec(text);
  if (!parts) return false;
  const [, outerSign, before, innerSign, digits, exponent, innerEnd, after, outerEnd] = parts;
  const sign = SIGNS.get(outerSign + innerSign + innerEnd + outerEnd);
  if (sign === undefined || (before && after)) return false;
  if (!scanPlain(digits, numeral) && (exponent || !scanGrouped(digits, numeral))) return false;
  if (exponent) {
    numeral.value = Number(digits.replace(',', '.') + exponent);
    numeral.proves ??= numeral.doubtful;
    numeral.doubtful = undefined;
  }
  numeral.value *= sign;
  numeral.currency = before ?? after;
  return true;
}

function scanGrouped(digits: string, numeral: Numeral): boolean {
  const parts = GROUPED.exec(digits);
  if (!parts) return false;
  const [, whole, separator = ',', mark, fraction = ''] = parts;
  if (mark === separator) return false;
  numeral.value = Number(`${whole.replaceAll(separator, '')}.${fraction}`);
  numeral.proves = (mark as Mark | undefined) ?? ({ ',': '.', '.': ',' } as const)[separator];
  numeral.doubtful = undefined;
  return true;
}

/** Whether a cell looks like a number under either decimal mark. */
export function isNumeral(folded: string): boolean {
  return parseNumeral(folded, new Numeral());
}
