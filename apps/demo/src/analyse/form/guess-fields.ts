import type { ColumnSpec, Guesses, MissingPolicy } from 'dpboot';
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
  keep(field.control, { keys: [`guess at ${type} ${name} ${levels}`] }, answers);
  return { key: type === 'number' ? 'spreads' : 'shares', column: name, field };
}

/** Public guesses that sharpen the forecast. Which ones it asks for follows from the columns. */
export function createGuessFields() {
  const sd = textField('Standard deviation');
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
      sd.node,
      included.node,
      kept.node,
      list,
    ),
    fields: (): FieldsByArgument => ({
      sd,
      included,
      ...Object.fromEntries(
        guesses.map(({ key, column, field }) => [`${key} of ${JSON.stringify(column)}`, field]),
      ),
    }),
    /** The fields stay as they are while the columns do, since one of them may have the focus. */
    ask(columns: readonly ColumnSpec[], missing: MissingPolicy, answers: Answers): void {
      kept.node.hidden = missing !== 'drop';
      // The field above is for a lone column of numbers, and a filter has no name of its own.
      const hasSeveral = columns.filter(({ type }) => type === 'number').length > 1;
      const specs = columns.filter(
        ({ type, name }) => name !== '(where)' && (type !== 'number' || hasSeveral),
      );
      const signature = JSON.stringify(specs);
      if (signature === shown) return;
      shown = signature;
      guesses = specs.map((spec) => guessAbout(spec, answers));
      fill(list, ...guesses.map(({ field }) => field.node));
    },
    /** This guess is about one statistic of one column, so it must not outlive them. */
    setSd: (text: string): void => void (sd.control.value = text),
    forget(): void {
      sd.control.value = included.control.value = kept.control.value = shown = '';
    },
    read: (): Guesses => ({
      sd: readOptionalNumber(sd),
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
