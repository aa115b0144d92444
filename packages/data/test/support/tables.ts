import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';

export const number = (name, bounds = [0, 2500]) => ({ type: 'number', name, bounds });
export const binary = (name) => ({ type: 'binary', name });
export const category = (name, levels, unlisted = 'allowed') => ({
  type: 'category',
  name,
  levels,
  unlisted,
});

/** A column as a plain array: null if missing, and '' for a category off the list. */
export function cells(column) {
  if (column.codes) return Array.from(column.codes, (code) => column.labels[code] ?? null);
  return Array.from(column, (value) => (Number.isNaN(value) ? null : value));
}

/** A table's rows, each as often as its count says. */
export function people({ columns, counts }) {
  const values = Object.values(columns).map(cells);
  return values[0].flatMap((_, row) =>
    Array(counts?.[row] ?? 1).fill(values.map((column) => column[row])),
  );
}

export const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();

export async function failure(promise) {
  const error = await promise.then(
    () => expect.unreachable('it was read'),
    (reason) => reason,
  );
  expect(error.name, error.stack).toBe('DpbootError');
  expect(error.message).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  return error;
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'dpboot-data-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}
