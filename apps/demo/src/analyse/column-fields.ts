import { element } from '../ui/element.js';
import { parseNumber } from '../ui/entries.js';
import {
  createField,
  type Field,
  labelFor,
  selectField,
  textField,
  textInput,
} from '../ui/fields.js';

/** What the user has typed for one data set. It is the only source of a field's first value. */
export type Answers = Map<string, string>;

export interface Context {
  readonly columns: readonly string[];
  readonly answers: Answers;
}

export type ColumnField = Field<HTMLSelectElement>;

export function remember(
  control: HTMLInputElement | HTMLSelectElement,
  answers: Answers,
  key: () => string,
) {
  control.addEventListener('input', () => answers.set(key(), control.value));
}

/** Ties a control to what was typed for the chosen column, so one column never gets another's. */
export function follow(
  control: HTMLInputElement | HTMLSelectElement,
  column: ColumnField,
  answers: Answers,
  what: string,
): void {
  const key = (): string => `${what} of ${column.control.value}`;
  const blank = control.value;
  const recall = (): void => void (control.value = answers.get(key()) ?? blank);
  column.control.addEventListener('input', recall);
  remember(control, answers, key);
  recall();
}

export function columnField(
  label: string,
  key: string,
  context: Context,
  hint?: string,
): ColumnField {
  const choices = context.columns.map((name) => [name, name] as const);
  const value = context.answers.get(key);
  const field = selectField(label, [['', 'Choose…'], ...choices], { value, hint });
  remember(field.control, context.answers, () => key);
  return field;
}

export function fieldAbout(
  column: ColumnField,
  what: string,
  label: string,
  { answers }: Context,
  hint?: string,
): Field<HTMLInputElement> {
  const field = textField(label, { hint });
  follow(field.control, column, answers, what);
  return field;
}

export function boundsField(column: ColumnField, { answers }: Context, hint?: string) {
  const [low, high] = [textInput(), textInput()];
  follow(low, column, answers, 'low');
  follow(high, column, answers, 'high');
  const labels = [labelFor(low, 'Lower bound'), labelFor(high, 'Upper bound')];
  const grid = element('div', { class: 'pair' }, ...labels, low, high);
  const field = createField([low, high], [grid], hint);
  const read = (): number[] =>
    [low, high].map((control) =>
      parseNumber(control.value, { ...field, control }, 'Give a lower and an upper bound'),
    );
  return { ...field, read };
}
