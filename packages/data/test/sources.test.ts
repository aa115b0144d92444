import { describe } from 'vitest';
import { conformanceContract } from './support/conformance.js';
import { parquetWriter } from './support/parquet.js';
import { loadCsv } from './support/sources.js';
import { stabilityContract } from './support/stability.js';
import { loadWorkbook } from './support/workbook.js';

const { loadFile, loadFolder } = await parquetWriter();

// The servers are held to the same two contracts in databases.e2e.ts.
describe('CSV', () => {
  conformanceContract(loadCsv);
  stabilityContract(loadCsv, 200);
});

describe('a workbook', () => {
  conformanceContract(loadWorkbook);
  stabilityContract(loadWorkbook, 8);
});

describe('a Parquet file', () => {
  conformanceContract(loadFile);
  stabilityContract(loadFile, 4);
});

describe('a Parquet folder', () => {
  conformanceContract(loadFolder, 2);
  stabilityContract(loadFolder, 6);
});
