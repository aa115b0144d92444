import type { FieldsByArgument } from '../ui/blame.js';
import { readList, readNumber, readOptionalNumber, readText } from '../ui/entries.js';
import { pair, textField } from '../ui/fields.js';
import type { StatisticName } from './catalogue.js';
import { boundsField, columnField, type Context, fieldAbout, remember } from './column-fields.js';
import { featureList } from './feature-list.js';

/** Some of a statistic's settings: their fields, and how to read them. */
export interface Part {
  readonly nodes: readonly HTMLElement[];
  fields(): FieldsByArgument;
  read(): object;
}

type PartMaker = (context: Context) => Part;

const BOUNDS_HINT = 'Use public knowledge, never the data. Values outside are clamped.';
const CHOOSE = 'Choose a column';

const bounded =
  (label: string, key: string, option = 'column', hint: string | false = BOUNDS_HINT): PartMaker =>
  (context) => {
    const column = columnField(label, key, context);
    const bounds = boundsField(column, context, hint || undefined);
    return {
      nodes: [column.node, bounds.node],
      fields: () => ({ [option]: column, bounds }),
      read: () => ({ [option]: readText(column, CHOOSE), bounds: bounds.read() }),
    };
  };

/** One of two bounded columns, which goes under a key of its own. */
const nested =
  (label: string, key: string, first?: string): PartMaker =>
  (context) => {
    const part = bounded(label, key, 'column', first !== undefined && BOUNDS_HINT)(context);
    const { column, bounds } = part.fields();
    return {
      nodes: part.nodes,
      fields: () => ({ [key]: column, [`${key}.bounds`]: bounds, [`${first} and ${key}`]: column }),
      read: () => ({ [key]: part.read() }),
    };
  };

const counted: PartMaker = (context) => {
  const column = columnField('Column', 'flag', context);
  const hint = 'Leave it blank for a column of yes and no, true and false, or 1 and 0.';
  const value = fieldAbout(column, 'value', 'Value to count', context, hint);
  return {
    nodes: [column.node, value.node],
    fields: () => ({ column, value }),
    read: () => ({
      column: readText(column, CHOOSE),
      value: value.control.value.trim() || undefined,
    }),
  };
};

const grouped =
  (key: string, hint: string): PartMaker =>
  (context) => {
    const by = columnField('Group by', key, context);
    const groups = fieldAbout(by, 'levels', 'Groups', context, hint);
    return {
      nodes: [by.node, groups.node],
      fields: () => ({ by, 'column and by': by, groups }),
      read: () => ({
        by: readText(by, 'Choose a column to group by'),
        groups: readList(groups, 'List the groups'),
      }),
    };
  };

const binaryOutcome: PartMaker = (context) => {
  const outcome = columnField(
    'Outcome',
    'flag',
    context,
    'Yes and no, true and false, or 1 and 0.',
  );
  return {
    nodes: [outcome.node],
    fields: () => ({ outcome }),
    read: () => ({ outcome: readText(outcome, CHOOSE) }),
  };
};

const quantile: PartMaker = ({ answers }) => {
  const tau = textField('Quantile τ', { value: answers.get('tau'), placeholder: '0.5' });
  const penalty = textField('Penalty', {
    value: answers.get('penalty'),
    hint: 'A smaller penalty is nearer the ordinary fit, and needs more noise.',
  });
  remember(tau.control, answers, () => 'tau');
  remember(penalty.control, answers, () => 'penalty');
  return {
    nodes: [pair(tau, penalty)],
    fields: () => ({ tau, penalty }),
    read: () => ({ tau: readOptionalNumber(tau), penalty: readNumber(penalty, 'Give a penalty') }),
  };
};

const column = bounded('Column', 'column');
const outcome = bounded('Outcome', 'column', 'outcome');

export const PARTS: Record<StatisticName, readonly PartMaker[]> = {
  mean: [column],
  proportion: [counted],
  groupMeans: [column, grouped('by', 'A public list, with commas between.')],
  meanDifference: [
    column,
    grouped('split', 'Two, with a comma between: the first less the second.'),
  ],
  ratio: [nested('Numerator', 'numerator'), nested('Denominator', 'denominator', 'numerator')],
  variance: [column],
  correlation: [nested('First column', 'x'), nested('Second column', 'y', 'x')],
  linearRegression: [outcome, featureList],
  logisticRegression: [binaryOutcome, featureList],
  quantileRegression: [outcome, featureList, quantile],
};
