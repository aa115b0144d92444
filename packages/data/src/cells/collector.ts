import { type Column, type ColumnSpec, createTable, type Table } from '@dpboot/mechanisms';
import {
  Gathering,
  type Input,
  partsOf,
  type Recipe,
  recipeOf,
  WHERE_COLUMN,
} from '@dpboot/mechanisms/internal';
import { showValue } from '@dpboot/numeric';
import { CategoryColumn, MISSING, unlistedCode } from './category-column.js';
import { type CellContext, type ColumnReader, missingValue } from './context.js';
import { IdColumn } from './id-column.js';
import { NumberColumn } from './number-column.js';

/** A column of the source, and one way in which it is read. */
export interface Field {
  readonly name: string;
  readonly type: ColumnSpec['type'] | 'id';
  readonly reader: ColumnReader;
}

type ValueReader = NumberColumn | CategoryColumn;

/** The table of one statistic in the making. */
interface Part {
  readonly specs: readonly ColumnSpec[];
  /** Of the specs, or with a recipe of its inputs. */
  readonly readers: readonly ValueReader[];
  readonly recipe?: Recipe;
  readonly gathering?: Gathering;
}

/** Rows that are held before they are gathered. Nearly every column settles its decimal mark in them. */
const HELD_ROWS = 2 ** 15;

/** Makes the tables of a statistic or a study from cells of text, which it reads once for all parts. */
export class Collector {
  /** Each must get one cell of every row, in this order. */
  readonly fields: Field[] = [];
  readonly ids: IdColumn | undefined;
  readonly isPrepared: boolean;
  private readonly isStudy: boolean;
  private readonly parts: readonly Part[];
  /** Readers that keep all of their rows, and those that hand them on, by what they read. */
  private readonly kept = new Map<string, ValueReader>();
  private readonly streamed = new Map<string, ValueReader>();
  private gatheredRows = 0;

  constructor(
    columns: readonly ColumnSpec[],
    private readonly context: CellContext,
  ) {
    const parts = partsOf(columns);
    const person = columns[0].preparation?.person;
    if (person !== undefined) {
      this.ids = new IdColumn(person, context);
      this.fields.push({ name: person, type: 'id', reader: this.ids });
    }
    this.isStudy = parts !== undefined;
    this.parts = (parts ?? [columns]).map((specs) => this.partOf(specs));
    this.isPrepared = this.parts.some(({ recipe }) => recipe);
  }

  /** How many values are held after this many rows. */
  size(rows: number): number {
    const widths = this.parts.map(({ recipe }) =>
      recipe ? recipe.columns.length + 2 * recipe.aggregates.length : 0,
    );
    return widths.reduce((sum, width) => sum + width, this.kept.size) * (this.ids?.size ?? rows);
  }

  /** Makes room for about this many rows, in the readers that keep all of theirs. */
  reserve(rows: number): void {
    for (const reader of this.kept.values()) reader.reserve(rows);
  }

  /** Lets go of the rows so far, if they are many. */
  advance(rows: number): void {
    if (this.isPrepared && rows - this.gatheredRows >= HELD_ROWS) {
      this.gather(rows, (reader) => reader.take());
    }
  }

  /** Ends the columns. The table is made by the function that it returns. */
  finish(rows: number): (skippedLine: number | undefined) => Table {
    this.gather(rows, (reader) => {
      if (reader instanceof NumberColumn) return reader.finish();
      const codes = reader.take();
      reader.finish();
      return codes;
    });
    const columns = new Map([...this.kept.values()].map((reader) => [reader, reader.finish()]));
    return (skippedLine) => {
      const tables = this.parts.map(({ specs, readers, gathering }) => {
        if (gathering) return this.complete(gathering.finish(), specs);
        const entries = specs.map(
          ({ name }, index) => [name, columns.get(readers[index])!] as const,
        );
        return createTable(Object.fromEntries(entries), skippedLine ? { skippedLine } : {});
      });
      return this.isStudy ? createTable({}, { parts: tables }) : tables[0];
    };
  }

  /** Whether some finished column ends with the total of its other values. */
  endsWithSum(): boolean {
    return this.fields.some(
      ({ reader }) => reader instanceof NumberColumn && reader.total.isLastValue(),
    );
  }

  private partOf(specs: readonly ColumnSpec[]): Part {
    const recipe = recipeOf(specs);
    if (!recipe) {
      return { specs, readers: specs.map((spec) => this.readerOf(spec, this.kept, this.context)) };
    }
    const { ids } = this;
    // A missing cell may be harmless: the filter or an aggregate may pass over it.
    const context = { ...this.context, refuseMissing: false, person: ids && (() => ids.current) };
    const readers = recipe.inputs.map((input) =>
      this.readerOf(specOf(input, specs), this.streamed, context),
    );
    return { specs, readers, recipe, gathering: new Gathering(recipe) };
  }

  private readerOf(
    spec: ReturnType<typeof specOf>,
    known: Map<string, ValueReader>,
    context: CellContext,
  ): ValueReader {
    const { name, type } = spec;
    const key = JSON.stringify({
      ...spec,
      part: undefined,
      preparation: undefined,
      fine: undefined,
    });
    let reader = known.get(key);
    if (!reader) {
      reader =
        spec.type === 'category'
          ? new CategoryColumn(spec, context)
          : new NumberColumn(spec, context);
      known.set(key, reader);
      this.fields.push({ name, type, reader });
    }
    return reader;
  }

  private gather(rows: number, take: (reader: ValueReader) => Float64Array): void {
    const values = new Map([...this.streamed.values()].map((reader) => [reader, take(reader)]));
    const [length, people] = [rows - this.gatheredRows, this.ids?.take()];
    for (const { readers, gathering } of this.parts) {
      gathering?.add({ length, people, inputs: readers.map((reader) => values.get(reader)!) });
    }
    this.gatheredRows = rows;
  }

  private complete(table: Table, specs: readonly ColumnSpec[]): Table {
    if (!this.context.refuseMissing) return table;
    const counted = table.columns[WHERE_COLUMN] as Float64Array | undefined;
    for (const spec of specs) {
      const entry = firstMissing(table.columns[spec.name], spec, counted);
      if (entry < 0) continue;
      const whose = this.ids
        ? `person ${showValue(this.ids.idOf(entry))}`
        : `row ${entry + 1} below the header`;
      throw missingValue(spec, `column ${showValue(spec.name)} of ${whose}`);
    }
    return table;
  }
}

/** A column that a statistic takes as it is has that statistic's bounds, which hint at its decimal mark. */
function specOf(
  input: Input,
  specs: readonly ColumnSpec[],
): ColumnSpec | { readonly type: 'number'; readonly name: string } {
  const { name } = input;
  if (input.type === 'category') return { ...input, unlisted: 'allowed' };
  if (input.type === 'binary') return { type: 'binary', name };
  const own = specs.find((spec) => spec.name === name && spec.type === 'number');
  return own && !Object.hasOwn(own.preparation?.derive ?? {}, name)
    ? own
    : { type: 'number', name };
}

function firstMissing(column: Column, spec: ColumnSpec, counted: Float64Array | undefined): number {
  const isCounted = (entry: number): boolean => counted?.[entry] !== 0;
  if (spec.type !== 'category') {
    return (column as Float64Array).findIndex((value, at) => Number.isNaN(value) && isCounted(at));
  }
  const refused = [MISSING, unlistedCode(spec) === MISSING ? spec.levels.length : MISSING];
  const { codes } = column as { readonly codes: Int16Array; readonly labels: string[] };
  return codes.findIndex((code, at) => refused.includes(code) && isCounted(at));
}
