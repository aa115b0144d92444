import { BATCH_LENGTH, Evaluator } from '../expressions/evaluate.js';
import type { Aggregate } from '../expressions/expression.js';
import { type Column, createTable, type Table } from '../tables/table.js';
import type { Recipe } from './recipe.js';

/** Some rows of a source. */
export interface Rows {
  readonly length: number;
  /** The values of the recipe's inputs, with NaN for missing. */
  readonly inputs: readonly Float64Array[];
  /** With a person, whose each row is. People are numbered from 0, as they first appear. */
  readonly people?: ArrayLike<number>;
  /** With a person, how many equal rows each stands for. */
  readonly counts?: ArrayLike<number>;
}

/** Follows a recipe as rows come in, in memory that is in proportion to the people. */
export class Gathering {
  private readonly ofRows: Evaluator;
  /** Two numbers a person for each aggregate: its value so far, and how many rows made it. */
  private readonly states: Float64Array[];
  private readonly finished: Float64Array[][];
  private size = 0;

  constructor(private readonly recipe: Recipe) {
    const { person, aggregates, columns } = recipe;
    this.ofRows = new Evaluator(
      person === undefined ? columns.map(({ value }) => value) : aggregates.map(({ of }) => of),
    );
    this.states = aggregates.map(() => new Float64Array(0));
    this.finished = columns.map(() => []);
  }

  add({ length, inputs, people, counts }: Rows): void {
    const { ofRows, states } = this;
    for (let start = 0; start < length; start += BATCH_LENGTH) {
      const size = Math.min(BATCH_LENGTH, length - start);
      const batch = inputs.map((values) => values.subarray(start, start + size));
      ofRows.run(batch, size);
      if (!people) {
        this.keep(ofRows, size);
        this.size += size;
        continue;
      }
      for (let i = 0; i < size; i++) this.size = Math.max(this.size, people[start + i] + 1);
      this.recipe.aggregates.forEach(({ operator }, index) => {
        states[index] = withRoom(states[index], 2 * this.size);
        accumulate(operator, states[index], ofRows.results[index], people, counts, start, size);
      });
    }
  }

  /** One entry a person, in the order of their first rows. */
  finish(): Table {
    const { key, person, aggregates, columns } = this.recipe;
    if (person !== undefined) {
      const ofPeople = new Evaluator(columns.map(({ value }) => value));
      for (let start = 0; start < this.size; start += BATCH_LENGTH) {
        const size = Math.min(BATCH_LENGTH, this.size - start);
        const batch = aggregates.map(({ operator }, index) =>
          conclude(operator, this.states[index], start, size),
        );
        ofPeople.run(batch, size);
        this.keep(ofPeople, size);
      }
      this.states.length = 0;
    }
    const entries = columns.map(({ spec }, index): [string, Column] => {
      const values = join(this.finished[index].splice(0), this.size);
      if (spec.type !== 'category') return [spec.name, values];
      const codes = new Int16Array(values.map((code) => (Number.isNaN(code) ? -1 : code)));
      return [spec.name, { codes, labels: [...spec.levels, ''] }];
    });
    return createTable(Object.fromEntries(entries), { prepared: key });
  }

  private keep({ results }: Evaluator, size: number): void {
    results.forEach((values, index) => this.finished[index].push(values.slice(0, size)));
  }
}

function withRoom(values: Float64Array, length: number): Float64Array {
  if (length <= values.length) return values;
  const larger = new Float64Array(Math.max(length, 2 * values.length));
  larger.set(values);
  return larger;
}

function join(pieces: readonly Float64Array[], length: number): Float64Array {
  const joined = new Float64Array(length);
  pieces.reduce((start, piece) => (joined.set(piece, start), start + piece.length), 0);
  return joined;
}

/** A sum runs in the order of the person's own rows, so its round-off depends on nobody else's. */
function accumulate(
  operator: Aggregate['operator'],
  state: Float64Array,
  values: Float64Array,
  people: ArrayLike<number>,
  counts: ArrayLike<number> | undefined,
  start: number,
  size: number,
): void {
  for (let i = 0; i < size; i++) {
    const value = values[i];
    const times = counts ? counts[start + i] : 1;
    if (Number.isNaN(value) || times === 0) continue;
    const at = 2 * people[start + i];
    const isFirst = state[at + 1] === 0;
    state[at + 1] += times;
    if (operator === 'min') state[at] = isFirst ? value : Math.min(state[at], value);
    else if (operator === 'max') state[at] = isFirst ? value : Math.max(state[at], value);
    else if (operator === 'agreed') state[at] = isFirst || state[at] === value ? value : NaN;
    else state[at] += times * value;
  }
}

function conclude(
  operator: Aggregate['operator'],
  state: Float64Array,
  start: number,
  size: number,
): Float64Array {
  const values = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const value = state[2 * (start + i)];
    const rows = state[2 * (start + i) + 1];
    if (rows === 0 && operator !== 'count') values[i] = NaN;
    else values[i] = operator === 'mean' ? value / rows : value;
  }
  return values;
}
