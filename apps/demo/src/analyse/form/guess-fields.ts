import type { ColumnSpec, CommonOptions, Guesses, MissingPolicy, Statistic } from 'dpboot';
import type { FieldsByArgument } from '../../ui/blame.js';
import { box, fill, note } from '../../ui/element.js';
import { EntryError, parseNumber, readList, readOptionalNumber } from '../../ui/entries.js';
import { type Field, textField } from '../../ui/fields.js';
import { type Answers, keep } from './column-fields.js';

interface ColumnGuess {
  readonly key: 'spreads' | 'shares';
  readonly column: string;
  readonly field: Field<HTMLInputElement>;
}

function guessAbout(spec: ColumnSpec, answers: Answers): ColumnGuess {
  const { name, type } = spec;
  const levels = type === 'category' ? spec.levels.join(', ') : '';
  const field =
    type === 'number'
      ? textField(`Standard deviation of ${name}`)
      : textField(levels ? `Shares of ${name}` : `Share of yes in ${name}`, {
          hint: levels && `From 0 to 1, in this order: ${levels}.`,
        });
  keep(field.control, { keys: [`guess at ${type} ${name} ${levels}`.trimEnd()] }, answers);
  return { key: type === 'number' ? 'spreads' : 'shares', column: name, field };
}

/** Public guesses that sharpen the forecast. Which ones it asks for follows from the columns. */
export function createGuessFields() {
  const included = textField('Share who count', {
    placeholder: '1',
    hint: 'After a filter or exclusions, times the mean weight over the largest.',
  });
  const kept = textField('Share of rows not dropped', { placeholder: '1' });
  const list = box('fields');
  let guesses: ColumnGuess[] = [];
  let shown = '';

  function byColumn<Value>(key: ColumnGuess['key'], read: (field: ColumnGuess['field']) => Value) {
    const given = guesses.filter((one) => one.key === key && one.field.control.value.trim());
    return Object.fromEntries(given.map(({ column, field }) => [column, read(field)]));
  }

  return {
    node: box(
      'fields',
      note('Guesses change only the width to expect. Use public knowledge.'),
      list,
      included.node,
      kept.node,
    ),
    fields: (): FieldsByArgument => ({
      included,
      ...Object.fromEntries(
        guesses.map(({ key, column, field }) => [`${key} of ${JSON.stringify(column)}`, field]),
      ),
    }),
    /** The fields stay as they are while the columns do, since one of them may have the focus. */
    ask({ columns, settings }: Statistic, missing: MissingPolicy, answers: Answers): void {
      const weight = (settings as CommonOptions).weight?.column;
      kept.node.hidden = missing !== 'drop';
      // A filter has no name of its own, and the spread of the weights is of no use.
      const specs = columns.filter(({ name }) => name !== '(where)' && name !== weight);
      const signature = JSON.stringify(specs);
      if (signature === shown) return;
      shown = signature;
      guesses = specs.map((spec) => guessAbout(spec, answers));
      fill(list, ...guesses.map(({ field }) => field.node));
    },
    forget(): void {
      included.control.value = kept.control.value = shown = '';
    },
    read: (): Guesses => ({
      included: readOptionalNumber(included),
      spreads: byColumn('spreads', (field) => parseNumber(field.control.value, field, '')),
      shares: byColumn('shares', (field) =>
        readList(field, '').map((text) => parseNumber(text, field, '')),
      ),
    }),
    /** The share of rows that are guessed to remain, if rows are dropped. */
    readKept(): number | undefined {
      const share = kept.node.hidden ? undefined : readOptionalNumber(kept);
      if (share === undefined || (share > 0 && share <= 1)) return share;
      throw new EntryError('Give a share above 0 and at most 1', kept);
    },
  };
}
