import type {
  CategoryColumnSpec,
  CodedColumn,
  ColumnSpec,
  MissingPolicy,
  NumberColumnSpec,
  Table,
} from '@dpboot/mechanisms';
import { WHERE_COLUMN } from '@dpboot/mechanisms/internal';
import { showValue } from '@dpboot/numeric';
import { exactly } from '../wording/decimal.js';
import { type Finding, peopleWhere } from './finding.js';

/** Sound bounds clamp a tail of a few in a hundred. */
const NOTABLE_SHARE = 0.1;
/** An end this far out stands for one that is to be found. */
const OPEN_END = 1e30;

/** The share of the people who count whose rows pass a test. */
type ShareOf = (passes: (row: number) => boolean) => number;

/** A spec whose reading shows what the statistic's own would hide: values beyond bounds or lists. */
export function probeOf(spec: ColumnSpec): ColumnSpec {
  if (spec.type === 'category') return { ...spec, unlisted: 'allowed' };
  if (spec.type === 'binary') return spec;
  const [low, high] = spec.bounds;
  const beyond = (end: number, direction: number): number => {
    const margin = high - low < OPEN_END / 2 ? (high - low) / 4 : Math.max(Math.abs(end), 1);
    return Math.abs(end) + margin < OPEN_END ? end + direction * margin : end;
  };
  return { ...spec, breaks: undefined, bounds: [beyond(low, -1), beyond(high, 1)] };
}

/** What looks wrong in one question's table, which was read with {@link probeOf} its specs. */
export function columnFindings(
  table: Table,
  specs: readonly ColumnSpec[],
  policy: MissingPolicy,
): Finding[] {
  const filter = specs[0].preparation?.where;
  const passes = filter === undefined ? undefined : valuesOf(table, WHERE_COLUMN);
  const counts = (row: number): boolean => !passes || passes[row] === 1;
  const people = peopleWhere(table, counts);
  if (people === 0) {
    const message = `The filter matches nobody: ${filter}`;
    return filter === undefined ? [] : [{ kind: 'empty-filter', message }];
  }
  const shareOf: ShareOf = (test) => peopleWhere(table, (row) => counts(row) && test(row)) / people;
  return specs
    .filter(({ name }) => !passes || name !== WHERE_COLUMN)
    .flatMap((spec) => {
      const values = valuesOf(table, spec.name);
      const gaps = shareOf((row) =>
        spec.type === 'category' ? values[row] < 0 : isNaN(values[row]),
      );
      const found = missingFindings(spec, gaps, policy);
      if (gaps === 1) return found;
      const share: ShareOf = (test) => shareOf(test) / (1 - gaps);
      if (spec.type === 'number') return [...found, ...boundsFindings(spec, table, share)];
      if (spec.type === 'category') return [...found, ...listFindings(spec, values, share, policy)];
      return [...found, ...truthFindings(spec, values, share)];
    });
}

/** Numbers, or a category's codes: −1 is missing, and the number of levels is off the list. */
export function valuesOf({ columns }: Table, name: string): ArrayLike<number> {
  const column = columns[name] as ArrayLike<number> | CodedColumn;
  return 'codes' in column ? column.codes : column;
}

function amount(share: number): string {
  if (share > 1 - 1e-12) return 'All';
  if (share > 0.5) return 'Most';
  return share > NOTABLE_SHARE ? 'Many' : 'Some';
}

const among = ({ preparation }: ColumnSpec): string =>
  preparation?.where === undefined ? '' : ' who passes the filter';

function isRefused(policy: MissingPolicy, { name }: ColumnSpec): boolean {
  if (typeof policy === 'string') return policy === 'refuse';
  return typeof policy.fill === 'object' && !Object.hasOwn(policy.fill, name);
}

const STOPS = 'That would stop the run, unless missing is exclude or a fill.';

function missingFindings(spec: ColumnSpec, share: number, policy: MissingPolicy): Finding[] {
  const stops = isRefused(policy, spec);
  if (share === 0 || (!stops && share <= 0.5)) return [];
  const isMixed = spec.preparation?.person !== undefined && spec.type === 'category';
  const how = isMixed ? "missing, or differ between one person's rows" : 'missing';
  const message = `${amount(share)} values of ${showValue(spec.name)} are ${how}.`;
  return [{ kind: 'missing', column: spec.name, message: stops ? `${message} ${STOPS}` : message }];
}

function boundsFindings(spec: NumberColumnSpec, table: Table, shareOf: ShareOf): Finding[] {
  const { name: column, breaks } = spec;
  const values = valuesOf(table, column);
  const [low, high] = breaks ? [breaks[0], breaks[breaks.length - 1]] : spec.bounds;
  // An engine's grid may have carried a value that is on a bound just over it.
  const [step, relative] = [table.roundedTo?.[column], table.relativeRounding?.[column]];
  const slack = (end: number): number =>
    typeof relative === 'number' ? relative * Math.abs(end) : (Number(step) || 0) / 2;
  const [least, most] = [low - slack(low), high + slack(high)];
  const [below, above] = [
    shareOf((row) => values[row] < least),
    shareOf((row) => values[row] > most),
  ];
  if (below + above <= NOTABLE_SHARE) return [];
  const sides = [
    ...(below > above / 10 ? [`below ${exactly(low)}`] : []),
    ...(above > below / 10 ? [`above ${exactly(high)}`] : []),
  ];
  const fate = breaks ? 'fall in no bin' : 'are clamped';
  const message = `${amount(below + above)} values of ${showValue(column)} are ${sides.join(' or ')}, and ${fate}. Are its units what you think?`;
  return [{ kind: 'clamped', column, message }];
}

function listFindings(
  spec: CategoryColumnSpec,
  codes: ArrayLike<number>,
  shareOf: ShareOf,
  policy: MissingPolicy,
): Finding[] {
  const { name: column, levels } = spec;
  const seen = new Set<number>();
  const offList = shareOf((row) => seen.add(codes[row]) && codes[row] === levels.length);
  const findings = levels
    .filter((_, code) => !seen.has(code))
    .map((level): Finding => {
      const message = `Nobody${among(spec)} has ${showValue(level)} in ${showValue(column)}. Is it spelt as in the data?`;
      return { kind: 'empty-level', column, message };
    });
  // A list of one picks a value out from the rest.
  if (offList === 0 || levels.length === 1) return findings;
  const isMissing = spec.unlisted === 'missing';
  const fate = isMissing ? 'count as missing' : 'count under none of them';
  const message = `${amount(offList)} values of ${showValue(column)} are off the list ${showValue(levels)}, and ${fate}.`;
  const stops = isMissing && isRefused(policy, spec);
  return [
    ...findings,
    { kind: 'unlisted', column, message: stops ? `${message} ${STOPS}` : message },
  ];
}

function truthFindings(spec: ColumnSpec, values: ArrayLike<number>, shareOf: ShareOf): Finding[] {
  return [1, 0]
    .filter((truth) => shareOf((row) => values[row] === truth) === 0)
    .map((truth) => ({
      kind: 'empty-level',
      column: spec.name,
      message: `${showValue(spec.name)} is ${truth ? 'true' : 'false'} for nobody${among(spec)}.`,
    }));
}
