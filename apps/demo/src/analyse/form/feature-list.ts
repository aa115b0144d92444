import type { FieldsByArgument } from '../../ui/blame.js';
import { box, button, fill } from '../../ui/element.js';
import { EntryError, readList, readText } from '../../ui/entries.js';
import { createField, pair, selectField } from '../../ui/fields.js';
import { boundsField, columnField, type Context, fieldAbout, follow } from './column-fields.js';

const KINDS = [
  ['bounds', 'Numbers'],
  ['levels', 'Categories'],
] as const;

function featureRow(index: number, context: Context, example?: string) {
  const column = columnField(
    `Feature ${index + 1}`,
    { keys: [`feature ${index}`], example },
    context,
  );
  const kind = selectField('Holds', KINDS);
  follow(kind.control, column, context.answers, 'kind');
  const bounds = boundsField(column, context);
  const hint = 'A public list, with commas between. The first is the baseline.';
  const levels = fieldAbout(column, 'levels', 'Categories', context, hint);
  const isNumeric = (): boolean => kind.control.value === 'bounds';

  const node = box('feature fields', pair(column, kind), bounds.node, levels.node);
  function showKind(): void {
    bounds.node.hidden = !isNumeric();
    levels.node.hidden = isNumeric();
  }
  node.addEventListener('input', showKind);
  showKind();

  return {
    node,
    column,
    fields(): FieldsByArgument {
      const name = JSON.stringify(column.control.value);
      return { [`bounds of ${name}`]: bounds, [`levels of ${name}`]: levels };
    },
    read: (): [string, unknown] => [
      readText(column, 'Choose a column for each feature'),
      isNumeric() ? bounds.read() : { levels: readList(levels, 'List the categories') },
    ],
  };
}

/** A regression's features, as many as the user adds. */
export function featureList(context: Context, examples: readonly string[]) {
  const { answers } = context;
  const length = Number(answers.get('features') ?? Math.max(1, examples.length));
  const rows = Array.from({ length }, (_, index) => featureRow(index, context, examples[index]));
  const list = box('fields');
  const add = button('Add a feature', () => {
    rows.push(featureRow(rows.length, context));
    changed(rows.at(-1)!.column.control);
  });
  const remove = button('Remove the last', () => {
    rows.pop();
    changed(rows.length > 1 ? remove : add);
  });
  const whole = { ...createField([add], [box('buttons', add, remove)]), label: 'Features' };

  function render(): void {
    fill(list, ...rows.map(({ node }) => node));
    remove.hidden = rows.length === 1;
  }
  function changed(focus: HTMLElement): void {
    answers.set('features', String(rows.length));
    render();
    focus.focus();
    list.dispatchEvent(new Event('input', { bubbles: true }));
  }
  render();

  return {
    node: box('fields', list, whole.node),
    fields: (): FieldsByArgument => ({
      features: whole,
      'names of coefficients': whole,
      ...Object.fromEntries(rows.flatMap((row) => Object.entries(row.fields()))),
    }),
    read() {
      const entries = rows.map((row) => row.read());
      const names = entries.map(([name]) => name);
      const repeat = rows.find((_, index) => names.indexOf(names[index]) !== index);
      if (repeat) throw new EntryError('This column is already a feature', repeat.column);
      return Object.fromEntries(entries);
    },
  };
}
