import { DpbootError, type ErrorCode } from '@dpboot/numeric';

const FLAGS = {
  blankRows: '--blank-rows',
  decimal: '--decimal',
  delimiter: '--delimiter',
  encoding: '--encoding',
  headerLine: '--header-line',
  maxGroups: '--max-groups',
  missing: '--missing',
  missingValues: '--missing-value',
  multilineCells: '--multiline-cells',
  repeatedHeaders: '--repeated-headers',
  sheet: '--sheet',
  skipRows: '--skip-rows',
  table: '--table',
};

export type Setting = keyof typeof FLAGS;

/** An option with its flag, because library and command users read the same message. */
export function setting(option: Setting): string {
  return `${option} (${FLAGS[option]})`;
}

/** An error that `option` settles. Its name and flag replace the `{}` in the advice. */
export function settledBy(
  option: Setting,
  code: ErrorCode,
  problem: string,
  advice: string,
): DpbootError {
  const message = `${problem}. ${advice.split('{}').join(setting(option))}`;
  return new DpbootError(code, message, { argument: option });
}
