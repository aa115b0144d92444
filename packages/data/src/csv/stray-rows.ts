import type { Column } from '@dpboot/mechanisms';
import { isNumeral } from '../cells/number-syntax.js';
import { isMissingWord, missingMarkers } from '../cells/words.js';
import { fold } from '../spelling.js';
import { isBlankCell, type Row } from './records.js';

const LABEL =
  /^(?:(?:grand |sub)?tota(?:ls?|le|al)|sum|summe|gesamt(?:summe|ergebnis)?|somme|average|mean)(?: ?:)?$/;
/** A total is often shown with fewer digits than its terms. */
const SUM_TOLERANCE = 1e-3;

/**
 * Whether the last row is a spreadsheet's total or footnote, which must not count as a person. A
 * label alone is not enough, since Total is also a name.
 */
export function isSummaryRow(last: Row, first: Row, columns: readonly Column[]): boolean {
  const place = last.findIndex((cell) => !isBlankCell(cell));
  const label = fold(last[place]);
  const isAmongNumbers = isNumeral(fold(first[place] ?? '')) && /\p{L}{3}/u.test(label);
  const gaps = last.filter((cell, index) => isBlankCell(cell) && !isBlankCell(first[index] ?? ''));
  if (LABEL.test(label)) return isAmongNumbers || gaps.length > 0 || columns.some(endsWithItsSum);
  const isAlone = gaps.length > 0 && last.slice(place + 1).every(isBlankCell);
  if (isAlone && place === 0 && /^(?:sources?|notes?) ?:/.test(label)) return true;
  if (isAlone && isAmongNumbers && label.includes(' ')) return true;
  return place > 0 && gaps.length > 0 && columns.some(endsWithItsSum);
}

/** Whether the first row holds units or a second header: no numbers, above columns of them. */
export function isUnitsRow(first: Row, last: Row, missingValues?: readonly string[]): boolean {
  const { words } = missingMarkers(missingValues);
  const cells = first.map(fold);
  const labels = cells.filter(
    (cell, place) => !isMissingWord(cell) && !words.has(cell) && isNumeral(fold(last[place])),
  );
  // One word among numbers may be a person's "unknown".
  return labels.length > 1 && !cells.some(isNumeral);
}

function endsWithItsSum(column: Column): boolean {
  if (!(column instanceof Float64Array)) return false;
  const total = column[column.length - 1];
  const terms = column.subarray(0, -1);
  const sum = terms.reduce((partial, value) => partial + (value || 0), 0);
  return !terms.includes(total) && Math.abs(sum - total) < SUM_TOLERANCE * Math.abs(total);
}
