import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DpbootError } from 'dpboot';
import Papa from 'papaparse';

/** The R packages whose data the benchmarks use. This project does not ship that data. */
type RPackage = 'AER' | 'carData';

/** A data set's rows, with every cell as the text that R wrote. */
export type RRows = readonly Readonly<Record<string, string>>[];

/** Names a folder of data sets already exported by `write.csv`, as `health-insurance.csv`. */
const FOLDER_VARIABLE = 'DPBOOT_R_DATA';
const MAX_CSV_BYTES = 2 ** 26;

const loaded = new Map<string, RRows | undefined>();

/** The rows of a data set, or `undefined` if neither the folder nor R has it. */
export function findRData(rPackage: RPackage, name: string): RRows | undefined {
  if (!loaded.has(name)) {
    const text = fromFolder(name) ?? fromR(rPackage, name);
    const options = { header: true, skipEmptyLines: true } as const;
    loaded.set(name, text ? Papa.parse<Record<string, string>>(text, options).data : undefined);
  }
  return loaded.get(name);
}

/** The rows of a data set that {@link findRData} is known to find. */
export function rData(rPackage: RPackage, name: string): RRows {
  const rows = findRData(rPackage, name);
  if (rows) return rows;
  throw new DpbootError('EMPTY_DATA', missingRData(rPackage, name));
}

/** The sentence for an experiment's method, when it had to leave a data set out. */
export function missingRData(rPackage: RPackage, name: string): string {
  return (
    `${rPackage}::${name} was not found, so it is left out: install Debian's ` +
    `r-cran-${rPackage.toLowerCase()}, or set ${FOLDER_VARIABLE} to a folder with ${fileOf(name)}.`
  );
}

function fileOf(name: string): string {
  return `${name.replace(/([a-z])([A-Z])/g, '$1-$2').toLowerCase()}.csv`;
}

function fromFolder(name: string): string | undefined {
  const folder = process.env[FOLDER_VARIABLE];
  const path = folder && join(folder, fileOf(name));
  return path && existsSync(path) ? readFileSync(path, 'utf8') : undefined;
}

function fromR(rPackage: RPackage, name: string): string | undefined {
  const script = `data("${name}", package = "${rPackage}"); write.csv(${name}, row.names = FALSE)`;
  const options = { encoding: 'utf8', maxBuffer: MAX_CSV_BYTES } as const;
  const { status, stdout } = spawnSync('Rscript', ['-e', script], options);
  return status === 0 ? stdout : undefined;
}
