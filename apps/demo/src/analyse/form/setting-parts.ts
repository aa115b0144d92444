// A setting's fields follow from its kind, so a new statistic needs nothing here.
import type { Json, Setting } from 'dpboot';
import { asSentence, type FieldsByArgument } from '../../ui/blame.js';
import { box } from '../../ui/element.js';
import {
  parseFormulas,
  parseNumber,
  readFormulas,
  readList,
  readNumber,
  readText,
} from '../../ui/entries.js';
import { type Field, linesField, selectField, textField } from '../../ui/fields.js';
import {
  boundsField,
  columnField,
  type ColumnField,
  type Context,
  fieldAbout,
  keep,
  parseLimit,
  type Slot,
} from './column-fields.js';
import { featureList } from './feature-list.js';

/** One setting's fields, and how to read them. */
export interface Part {
  readonly setting: Setting;
  readonly node: HTMLElement;
  fields(): FieldsByArgument;
  isBlank(): boolean;
  read(): unknown;
}

/** Where a setting stands in the form. */
export interface Place {
  readonly context: Context;
  /** The keys that its answer is kept under. */
  readonly keys: readonly string[];
  readonly example: Json | undefined;
  /** The column fields so far, by their settings' keys. */
  readonly columns: Map<string, ColumnField>;
}

const BOUNDS_HINT = 'Public limits, or auto to find them privately.';
const COMMAS = ' Put commas between them.';
const CHOOSE = 'Choose a column';

export function partFor(setting: Setting, place: Place): Part {
  const { key, label, help, optional } = setting;
  const { context, keys, example, columns } = place;
  const hint = asSentence({ message: help });
  const prompt = `Fill in “${label}”`;
  const slot = (value: Json | undefined): Slot => ({
    keys,
    example: value === undefined ? undefined : [value as string].flat().join(', '),
  });
  const single = (field: Field<HTMLElement & { value: string }>, read: () => unknown): Part => ({
    setting,
    node: field.node,
    fields: () => ({ [key]: field }),
    isBlank: () => field.control.value.trim() === '',
    read,
  });
  /** What is said of a column waits until an optional column is chosen. */
  const after = (column: ColumnField, part: Part): Part => {
    if (!optional) return part;
    const show = (): void => void (part.node.hidden = column.control.value === '');
    column.control.addEventListener('input', show);
    show();
    return { ...part, isBlank: () => column.control.value === '' || part.isBlank() };
  };
  const column = (value: Json | undefined): ColumnField =>
    columnField(label, slot(value), context, optional && { hint, blank: 'None' });
  const typed = (text: string, placeholder?: string): Field<HTMLInputElement> => {
    const field = textField(label, { hint: text, placeholder });
    keep(field.control, slot(example), context.answers);
    return field;
  };
  const within = (example ?? {}) as Readonly<Record<string, Json>>;

  switch (setting.kind) {
    case 'column': {
      const field = column(example);
      columns.set(key, field);
      return single(field, () => readText(field, CHOOSE));
    }
    case 'bounds': {
      const field = boundsField(columns.get(setting.of)!, context, BOUNDS_HINT);
      return single(field, field.read);
    }
    case 'level': {
      const of = columns.get(setting.of)!;
      const field = fieldAbout(of, 'value', label, context, hint);
      return after(
        of,
        single(field, () => readText(field, prompt).trim()),
      );
    }
    case 'levels': {
      const of = columns.get(setting.of)!;
      const field = fieldAbout(of, 'levels', label, context, hint + COMMAS);
      return after(
        of,
        single(field, () => readList(field, prompt)),
      );
    }
    case 'number': {
      const field = typed(hint);
      return single(field, () => readNumber(field, prompt));
    }
    case 'numbers': {
      const field = typed(hint + COMMAS);
      return single(field, () => readList(field, prompt).map((x) => parseNumber(x, field, prompt)));
    }
    case 'expression': {
      const field = typed(hint, 'age >= 30 and arm == "new"');
      return single(field, () => readText(field, prompt).trim());
    }
    case 'choice': {
      const choices = setting.choices.map((choice) => [choice, choice] as const);
      const field = selectField(label, [['', optional ? 'None' : 'Choose…'], ...choices], { hint });
      keep(field.control, slot(example), context.answers);
      return single(field, () => readText(field, prompt));
    }
    case 'derive': {
      const field = linesField(label, {
        placeholder: 'logPay = log(pay)',
        hint: 'One a line. Each joins the lists of columns.',
      });
      keep(field.control, { keys }, context.answers);
      const announce = (): void =>
        context.columns.setDerived(parseFormulas(field.control.value).flatMap((f) => f?.[0] ?? []));
      field.control.addEventListener('input', announce);
      announce();
      return single(field, () => readFormulas(field));
    }
    case 'boundedColumn': {
      const field = column(within.column);
      const bounds = boundsField(field, context, BOUNDS_HINT);
      return {
        ...single(field, () => ({ column: readText(field, CHOOSE), bounds: bounds.read() })),
        node: box('fields', field.node, bounds.node),
        fields: () => ({ [key]: field, [`${key}.bounds`]: bounds }),
      };
    }
    case 'weight': {
      const field = column(within.column);
      const max = fieldAbout(field, 'max', 'Largest weight', context, 'A public limit, or auto.');
      after(
        field,
        single(max, () => undefined),
      );
      return {
        ...single(field, () => ({
          column: readText(field, CHOOSE),
          max: parseLimit(max.control.value, max, 'Give the largest weight, or auto'),
        })),
        node: box('fields', field.node, max.node),
        fields: () => ({ [key]: field, [`${key}.max`]: max }),
      };
    }
    case 'features':
      return { setting, isBlank: () => false, ...featureList(context, Object.keys(within)) };
  }
}
