// The file that `dpboot init` writes. It is made from column names and the catalogue alone.
import type { CatalogueEntry, Setting } from '@dpboot/mechanisms';
import { printable } from '@dpboot/numeric';
import { catalogue } from '../../built-in.js';
import { mustBeGiven } from '../definition/schema.js';
import type { StudyReading } from '../definition/spec.js';
import { idKindOf } from './id-names.js';

interface Outline {
  /** As the file will have it: relative to it, and with no password. */
  readonly source: string;
  readonly reading: StudyReading;
  readonly columns: readonly string[];
  /** Where an editor finds the JSON Schema. */
  readonly schema: string;
}

/** Keeps the file well within the limit of a study's size. */
const LISTED_COLUMNS = 500;
const LONGEST_NAME = 200;

const HOLDS = { number: 'NUMBER', binary: 'YES_NO', category: 'CATEGORY', any: 'COLUMN' };

/** On one line whatever it holds, so that a name cannot break out of its comment. */
function scalar(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(scalar).join(', ')}]`;
  const isPlain =
    typeof value === 'string' &&
    /^(?:[\p{L}_/]|\.{1,2}\/)[\p{L}\p{N}_./-]*$/u.test(value) &&
    !/^(?:null|true|false)$/i.test(value);
  return isPlain ? value : printable(JSON.stringify(value));
}

function placeholder(setting: Setting): string {
  if (setting.kind === 'column') return HOLDS[setting.holds];
  if (setting.kind === 'features') return '[NUMBER, CATEGORY]';
  if (setting.kind === 'numbers') return '[0.25, 0.5, 0.75]';
  if (setting.kind === 'expression') return 'NUMBER > 0';
  return setting.kind === 'boundedColumn' ? HOLDS.number : setting.key.toUpperCase();
}

function sampleOf({ name, settings }: CatalogueEntry): string {
  // A statistic with no settings of its own, such as a count, needs to be told whom it is about.
  if (settings.length === 0) return `  # - { statistic: ${name}, where: NUMBER > 0 }`;
  const options = settings.filter(mustBeGiven).map((one) => `, ${one.key}: ${placeholder(one)}`);
  return `  # - { statistic: ${name}${options.join('')} }`;
}

export function studyTemplate({ source, reading, columns, schema }: Outline): string {
  const options = Object.entries(reading).filter(([, value]) => value !== undefined);
  const listed = columns.filter(({ length }) => length <= LONGEST_NAME).slice(0, LISTED_COLUMNS);
  const unlisted = columns.length - listed.length;
  const id = listed.find((name) => idKindOf(name) === 'person');
  return `# yaml-language-server: $schema=${printable(schema)}
# A dpboot study. All that it says is public, so take it from the codebook and from what
# is commonly known, never from the data. Words in CAPITALS are yours to fill in.

# title: TITLE
source: ${scalar(source)}
${options.map(([key, value]) => `${key}: ${scalar(value)}\n`).join('')}
# One budget for all the questions together. Keep delta well below 1/n.
privacy: { epsilon: 1, delta: 1e-6 }

# People with a missing value are left out of a question, and their number stays private.
missing: exclude

# If one person can have several rows, the guarantee needs the column that says whose each is.
# person: ${id === undefined ? 'COLUMN' : scalar(id)}

# These apply to every question. A question may have its own too.
# where: NUMBER >= 18 and CATEGORY == "LEVEL"
# weight: { column: NUMBER, max: HIGH }
# derive:
#   NAME: log(NUMBER)

# Describe each column that a question uses. A yes/no column needs nothing.
#   A number: [LOW, HIGH], where values are clamped, or auto to find bounds at a cost.
#   A category: { levels: [FIRST, SECOND] }.
columns:
${listed.map((name) => `  # ${scalar(name)}: [LOW, HIGH]\n`).join('')}${unlisted > 0 ? `  # There are ${unlisted} more.\n` : ''}
# Any question also takes name, share (its part of the budget, default 1), where,
# by: CATEGORY, and with that compare: difference or relative.
questions:
${catalogue.map(sampleOf).join('\n')}
`;
}
