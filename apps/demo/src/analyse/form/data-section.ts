import type { MissingPolicy, ReadingOptions } from 'dpboot';
import type { FieldsByArgument } from '../../ui/blame.js';
import { box, button, element, fill, note, strong } from '../../ui/element.js';
import { readList, readOptionalNumber, readText } from '../../ui/entries.js';
import {
  createField,
  disclosure,
  fieldset,
  pair,
  selectField,
  textField,
} from '../../ui/fields.js';
import { count } from '../../ui/numbers.js';
import type { Outline } from '../tasks/data-tasks.js';

export interface DataEvents {
  onFile(file: File): void;
  onExample(): void;
  /** The same file must be read again. */
  onLayout(): void;
}

const FOUND = ['', 'Detect'] as const;

/** The whole window takes a drop, because a near miss would make the browser leave the page. */
function acceptDrops(onFile: (file: File) => void): void {
  const { classList } = document.body;
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    classList.add('dragging');
  });
  addEventListener('dragleave', () => classList.remove('dragging'));
  addEventListener('drop', (event) => {
    classList.remove('dragging');
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    location.hash = '#analyse';
    onFile(file);
  });
}

/** The library checks the value. */
function chosen<Value extends string>({ control }: { control: { value: string } }) {
  return (control.value.trim() || undefined) as Value | undefined;
}

function readingFields() {
  return {
    delimiter: selectField('Delimiter', [
      FOUND,
      [',', 'Comma'],
      [';', 'Semicolon'],
      ['tab', 'Tab'],
      ['|', 'Bar'],
    ]),
    decimal: selectField('Decimal mark', [FOUND, ['.', 'Point'], [',', 'Comma']]),
    encoding: textField('Encoding', { placeholder: FOUND[1] }),
    headerLine: textField('Header line', { placeholder: FOUND[1] }),
    skipRows: textField('Rows to skip below it', { placeholder: '0' }),
    sheet: textField('Sheet of a workbook', { placeholder: 'The first' }),
    repeatedHeaders: selectField('Repeated headers', [
      ['', 'Refuse the file'],
      ['skip', 'Skip them'],
      ['keep', 'Keep them as people'],
    ]),
    multilineCells: selectField('Cells whose lines look like rows', [
      ['', 'Refuse the file'],
      ['keep', 'Keep them as cells'],
    ]),
    blankRows: selectField('Blank rows', [
      ['', 'Skip them, but ask if it matters'],
      ['skip', 'Skip: they are padding'],
      ['missing', 'Missing: they are people'],
    ]),
    missingValues: textField('Also missing', { hint: 'Beside blanks, NA and NULL: -999, say.' }),
  };
}

/** The file, how it is laid out, and what to do with its missing values. */
export function createDataSection(events: DataEvents) {
  const input = element('input', { type: 'file', class: 'unseen', 'aria-label': 'Data file' });
  const summary = element('span');
  const invitation = element(
    'span',
    { class: 'invitation' },
    'Drop a CSV or .xlsx here, or choose one',
  );
  const source = createField(
    [input],
    [element('label', { class: 'drop' }, summary, invitation, input)],
  );
  const example = button('Back to the example', () => {
    input.focus();
    events.onExample();
  });
  example.hidden = true;

  const layout = readingFields();
  const missing = selectField('Missing values', [
    ['refuse', 'Refuse the file'],
    ['exclude', 'Exclude them, keeping their number private'],
    ['drop', 'Drop the row, making the new n public'],
    ['fill', 'Fill with a public constant'],
  ]);
  const constant = textField('Constant');
  const showConstant = (): void => void (constant.node.hidden = missing.control.value !== 'fill');
  missing.control.addEventListener('input', showConstant);
  showConstant();

  input.addEventListener('change', () => {
    const [file] = input.files!;
    if (file) events.onFile(file);
    // Else choosing the same file again, after mending it, would do nothing.
    input.value = '';
  });
  acceptDrops((file) => events.onFile(file));
  for (const { control } of [
    layout.delimiter,
    layout.encoding,
    layout.headerLine,
    layout.skipRows,
    layout.sheet,
    layout.repeatedHeaders,
    layout.multilineCells,
    layout.blankRows,
  ]) {
    control.addEventListener('change', () => events.onLayout());
  }

  const options = disclosure(
    'Missing values and file layout',
    missing.node,
    constant.node,
    layout.missingValues.node,
    pair(layout.delimiter, layout.decimal),
    pair(layout.headerLine, layout.skipRows),
    pair(layout.encoding, layout.sheet),
    layout.repeatedHeaders.node,
    layout.multilineCells.node,
    layout.blankRows.node,
    note('What the page says of the file itself, errors included, is exact and is not private.'),
  );
  const size = element('span');
  return {
    node: fieldset('1. Data', source.node, example, box('fields', options)),
    source,
    fields: (): FieldsByArgument => ({ ...layout, missing, source, data: source, n: source }),
    show(name: string, isExample: boolean, outline?: Outline): void {
      const skipped = outline?.skippedLine
        ? `, skipping blank rows from line ${outline.skippedLine}`
        : '';
      fill(size);
      fill(summary, strong(name), size, skipped);
      example.hidden = isExample;
    },
    /** The n that a release would make public. Where people have several rows, theirs is not. */
    showSize(n: number, arePeople: boolean): void {
      const [one, many] = arePeople ? ['person', 'people'] : ['row', 'rows'];
      fill(size, ` · ${count(n)} ${n === 1 ? one : many}`);
    },
    /** One file's layout says nothing of the next one's. */
    forgetLayout(): void {
      for (const { control } of Object.values(layout)) control.value = '';
    },
    readLayout: (): ReadingOptions => ({
      delimiter: chosen(layout.delimiter),
      decimal: chosen(layout.decimal),
      encoding: chosen(layout.encoding),
      headerLine: readOptionalNumber(layout.headerLine),
      skipRows: readOptionalNumber(layout.skipRows),
      sheet: chosen(layout.sheet),
      repeatedHeaders: chosen(layout.repeatedHeaders),
      multilineCells: chosen(layout.multilineCells),
      blankRows: chosen(layout.blankRows),
      missingValues: layout.missingValues.control.value.trim()
        ? readList(layout.missingValues, '')
        : undefined,
    }),
    readMissing(): MissingPolicy {
      const policy = missing.control.value as Extract<MissingPolicy, string> | 'fill';
      if (policy !== 'fill') return policy;
      const text = readText(constant, 'Give the constant for missing values').trim();
      // A leading zero marks a code, such as a postcode, and not a number.
      const isNumber = Number.isFinite(Number(text)) && !/^0\w/.test(text);
      return { fill: isNumber ? Number(text) : text };
    },
  };
}
