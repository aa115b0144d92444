import { element, fill } from '../../ui/element.js';
import { parseNumber } from '../../ui/entries.js';
import {
  createField,
  type Field,
  labelFor,
  selectField,
  textField,
  textInput,
} from '../../ui/fields.js';

/** What the user has typed for one data set. */
export type Answers = Map<string, string>;

export interface Context {
  /** The file's columns, then the derived ones. */
  readonly columns: Columns;
  readonly answers: Answers;
}

/** Where a control's value is kept: under every key, and recalled from the first that has one. */
export interface Slot {
  readonly keys: readonly string[];
  /** The value to open on unless the first key has one. */
  readonly example?: string;
}

export type ColumnField = Field<HTMLSelectElement>;
type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;
type Columns = ReturnType<typeof createColumns>;

export function createColumns(ofFile: readonly string[]) {
  let names = ofFile;
  const watchers: ((names: readonly string[]) => void)[] = [];
  return {
    watch(watcher: (names: readonly string[]) => void): void {
      watchers.push(watcher);
      watcher(names);
    },
    setDerived(derived: readonly string[]): void {
      names = [...new Set([...ofFile, ...derived])];
      for (const watcher of watchers) watcher(names);
    },
  };
}

function recall({ keys, example }: Slot, answers: Answers): string {
  const [own, ...others] = keys.map((key) => answers.get(key));
  return own ?? example ?? others.find(Boolean) ?? '';
}

export function keep(control: Control, slot: Slot, answers: Answers): void {
  control.value = recall(slot, answers);
  control.addEventListener('input', () => {
    for (const key of slot.keys) answers.set(key, control.value);
  });
}

/** Ties a control to what was typed for the chosen column, so one column never gets another's. */
export function follow(
  control: Control,
  column: ColumnField,
  answers: Answers,
  what: string,
): void {
  const key = (): string => `${what} of ${column.control.value}`;
  const blank = control.value;
  const show = (): void => void (control.value = answers.get(key()) ?? blank);
  column.control.addEventListener('input', show);
  control.addEventListener('input', () => answers.set(key(), control.value));
  show();
}

export function columnField(
  label: string,
  slot: Slot,
  { columns, answers }: Context,
  { hint, blank = 'Choose…' }: { hint?: string; blank?: string } = {},
): ColumnField {
  const field = selectField(label, [], { hint });
  const { control } = field;
  keep(control, slot, answers);
  columns.watch((names) => {
    const [before, wanted] = [control.value, recall(slot, answers)];
    const option = (value: string) =>
      element('option', { value, selected: value === wanted }, value || blank);
    fill(control, ...['', ...names.filter(Boolean)].map(option));
    // A derived column that comes back brings back what was typed for it.
    if (control.value && !before && control.isConnected) control.dispatchEvent(new Event('input'));
  });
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

/** A public limit, or the word that has the release find one. */
export function parseLimit(text: string, field: Field, prompt: string): number | 'auto' {
  return text.trim().toLowerCase() === 'auto' ? 'auto' : parseNumber(text, field, prompt);
}

export function boundsField(column: ColumnField, { answers }: Context, hint?: string) {
  const [low, high] = [textInput(), textInput()];
  follow(low, column, answers, 'low');
  follow(high, column, answers, 'high');
  const labels = [labelFor(low, 'Lower bound'), labelFor(high, 'Upper bound')];
  const grid = element('div', { class: 'pair' }, ...labels, low, high);
  const field = { ...createField([low, high], [grid], hint), label: 'Bounds' };
  function read() {
    const ends = [low, high].map((control) =>
      parseLimit(control.value, { ...field, control }, 'Give a lower and an upper bound, or auto'),
    );
    return ends.every((end) => end === 'auto') ? 'auto' : ends;
  }
  return { ...field, read };
}
