import { box, type Child, element, fillOrHide } from './element.js';

/** Controls with a place beside them for an error. */
export interface Field<Control extends HTMLElement = HTMLElement> {
  readonly node: HTMLElement;
  /** Where the focus goes when the field is at fault. */
  readonly control: Control;
  /** What an error calls it. */
  readonly label?: string;
  showError(message?: string): void;
}

export type Choice = readonly [value: string, label: string];

let lastId = 0;

/** Lays out `content`, then a hint and an error that describe each of `controls`. */
export function createField<Control extends HTMLElement>(
  controls: readonly Control[],
  content: Child[],
  hint?: string,
): Field<Control> {
  const id = ++lastId;
  const error = element('p', { id: `error-${id}`, class: 'error', role: 'alert', hidden: true });
  const help = hint && element('p', { id: `hint-${id}`, class: 'note' }, hint);
  for (const control of controls) {
    control.setAttribute('aria-describedby', help ? `${error.id} ${help.id}` : error.id);
  }
  return {
    node: box('field', ...content, error, help),
    control: controls[0],
    showError(message) {
      fillOrHide(error, message);
      for (const control of controls) control.ariaInvalid = message ? 'true' : null;
    },
  };
}

export function labelFor(control: HTMLElement, text: string): HTMLLabelElement {
  control.id ||= `control-${++lastId}`;
  return element('label', { for: control.id }, text);
}

const UNAIDED = {
  autocomplete: 'off',
  autocapitalize: 'off',
  // Some browsers check spelling on a server.
  spellcheck: 'false',
};

export const textInput = (value?: string, placeholder?: string) =>
  element('input', { type: 'text', value, placeholder, ...UNAIDED });

export function linesField(
  label: string,
  { placeholder, hint }: { placeholder?: string; hint?: string },
): Field<HTMLTextAreaElement> {
  const lines = element('textarea', { rows: 2, placeholder, ...UNAIDED });
  return { ...createField([lines], [labelFor(lines, label), lines], hint), label };
}

export function textField(
  label: string,
  { value, placeholder, hint }: { value?: string; placeholder?: string; hint?: string } = {},
): Field<HTMLInputElement> {
  const input = textInput(value, placeholder);
  return { ...createField([input], [labelFor(input, label), input], hint), label };
}

export function selectField(
  label: string,
  choices: readonly Choice[],
  { value, hint }: { value?: string; hint?: string } = {},
): Field<HTMLSelectElement> {
  const options = choices.map(([key, text]) =>
    element('option', { value: key, selected: key === value }, text),
  );
  const select = element('select', {}, ...options);
  return { ...createField([select], [labelFor(select, label), select], hint), label };
}

/** The choices of a catalogue whose entries have labels. */
export function choicesOf(catalogue: Readonly<Record<string, { label: string }>>): Choice[] {
  return Object.entries(catalogue).map(([key, { label }]) => [key, label]);
}

export const pair = (first: Field, second: Field) => box('pair', first.node, second.node);

export const fieldset = (title: string, ...children: Child[]) =>
  element('fieldset', {}, element('legend', {}, title), ...children);

export const disclosure = (title: Child, ...children: Child[]) =>
  element('details', {}, element('summary', {}, title), box('fields', ...children));

/** A form that never navigates. */
export function form(label: string, onSubmit: () => void, ...children: Child[]): HTMLFormElement {
  const node = element('form', { class: 'card', 'aria-label': label }, ...children);
  node.addEventListener('submit', (event) => {
    event.preventDefault();
    onSubmit();
  });
  return node;
}
