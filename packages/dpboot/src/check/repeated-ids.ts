import { preparedColumns } from '@dpboot/mechanisms/internal';
import { DpbootError, showValue } from '@dpboot/numeric';
import { idKindOf } from '../study/files/id-names.js';
import { valuesOf } from './columns.js';
import { type Finding, peopleWhere, type Source } from './finding.js';

/** Each costs a reading of the source. */
const MOST_CANDIDATES = 4;
/** An id with fewer values than this is a region's or a shop's, unless its name says a person's. */
const FEWEST_PEOPLE = 60;
const ROWS = 'rows with this id';

/** Columns that are named like ids, and in which a value repeats. */
export async function repeatedIdFindings(source: Source): Promise<Finding[]> {
  const names = await source.columnNames();
  const candidates = ['person', 'thing']
    .flatMap((kind) => names.filter((name) => idKindOf(name) === kind))
    .slice(0, MOST_CANDIDATES);
  const findings: Finding[] = [];
  for (const column of candidates) {
    const message = await examine(source, column);
    if (message) findings.push({ kind: 'repeated-ids', column, message });
  }
  return findings;
}

async function examine(source: Source, person: string): Promise<string | undefined> {
  const preparation = { person, derive: { [ROWS]: 'count()' } };
  const specs = preparedColumns([{ type: 'number', name: ROWS, bounds: [0, 2] }], preparation);
  const isPersonal = idKindOf(person) === 'person';
  try {
    const table = await source.read(specs);
    const rows = valuesOf(table, ROWS);
    if (peopleWhere(table, (row) => rows[row] > 1.5) === 0) return undefined;
    if (!isPersonal && peopleWhere(table, () => true) < FEWEST_PEOPLE) return undefined;
    return `Values of ${showValue(person)} repeat. If it says whose a row is, give it as person. Without that ε protects a row and not a person, and the intervals are too narrow.`;
  } catch (error) {
    if (!(error instanceof DpbootError)) throw error;
    const unread = `${showValue(person)} is named like an id, but could not be checked for repeats: ${error.message}.`;
    return isPersonal ? unread : undefined;
  }
}
