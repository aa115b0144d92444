import { once } from 'node:events';
import { readCsv } from '@dpboot/data';
import { onTestFinished } from 'vitest';

/** Loads rows as a CSV file, with the signature of the engines' contract. */
export async function loadCsv(columns, rows) {
  const line = (cells) =>
    cells.map((cell) => `"${String(cell ?? '').replaceAll('"', '""')}"`).join(',');
  const file = [Object.keys(columns), ...rows].map(line).join('\n');
  return (options) => readCsv(file, options);
}

/** Starts a server on loopback for one test, and gives its host and port. */
export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}
