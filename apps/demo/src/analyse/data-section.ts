import type { MissingPolicy } from 'dpboot';
import type { FieldsByArgument } from '../ui/blame.js';
import { box, button, element, fill, strong } from '../ui/element.js';
import { readList, readOptionalNumber, readText } from '../ui/entries.js';
import { createField, disclosure, fieldset, pair, selectField, textField } from '../ui/fields.js';
import { count } from '../ui/numbers.js';
import type { Outline, Reading } from './data-tasks.js';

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
    blankRows: selectField('Blank rows', [
      ['', 'Skip them, but ask before a fill'],
      ['skip', 'Padding: skip them'],
      ['missing', 'People with missing values'],
    ]),
    missingValues: textField('Also missing', { hint: 'Beside blanks, NA and NULL: -999, say.' }),
  };
}

/** The file, how it is laid out, and what to do with its missing values. */
export function createDataSection(events: DataEvents) {
  const input = element('input', { type: 'file', class: 'unseen', 'aria-label': 'CSV file' });
  const summary = element('span');
  const invitation = element('span', { class: 'invitation' }, 'Drop a CSV here, or choose a file');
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
    layout.blankRows,
  ]) {
    control.addEventListener('change', () => events.onLayout());
  }

  const options = disclosure(
    'File layout and missing values',
    pair(layout.delimiter, layout.decimal),
    pair(layout.encoding, layout.headerLine),
    layout.blankRows.node,
    layout.missingValues.node,
    missing.node,
    constant.node,
  );
  return {
    node: fieldset('1. Data', source.node, example, box('fields', options)),
    source,
    fields: (): FieldsByArgument => ({ ...layout, missing, source, data: source, n: source }),
    show(name: string, isExample: boolean, outline?: Outline): void {
      const size = outline && ` · ${count(outline.rows)} row${outline.rows === 1 ? '' : 's'}`;
      const skipped = outline?.skippedLine
        ? `, skipping blank ones from line ${outline.skippedLine}`
        : '';
      fill(summary, strong(name), size, skipped);
      example.hidden = isExample;
    },
    /** One file's layout says nothing of the next one's. */
    forgetLayout(): void {
      for (const { control } of Object.values(layout)) control.value = '';
    },
    readLayout: (): Reading => ({
      delimiter: layout.delimiter.control.value || undefined,
      decimal: (layout.decimal.control.value || undefined) as Reading['decimal'],
      encoding: layout.encoding.control.value.trim() || undefined,
      headerLine: readOptionalNumber(layout.headerLine),
      blankRows: (layout.blankRows.control.value || undefined) as Reading['blankRows'],
      missingValues: layout.missingValues.control.value.trim()
        ? readList(layout.missingValues, '')
        : undefined,
    }),
    readMissing(): MissingPolicy {
      const policy = missing.control.value as 'refuse' | 'drop' | 'fill';
      if (policy !== 'fill') return policy;
      const text = readText(constant, 'Give the constant for missing values').trim();
      // A leading zero marks a code, such as a postcode, and not a number.
      const isNumber = Number.isFinite(Number(text)) && !/^0\w/.test(text);
      return { fill: isNumber ? Number(text) : text };
    },
  };
}
