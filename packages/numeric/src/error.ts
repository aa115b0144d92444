/** The stable cause of a {@link DpbootError}. Messages may be reworded; codes stay. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'LIMIT_EXCEEDED'
  | 'NO_CONVERGENCE'
  | 'UNSUPPORTED_EVENT'
  | 'CANNOT_CERTIFY'
  | 'BUDGET_EXCEEDED'
  | 'UNKNOWN_COLUMN'
  | 'EMPTY_DATA'
  | 'MISSING_VALUE'
  | 'INVALID_DATA'
  | 'AMBIGUOUS_DATA'
  | 'STATISTIC_FAILED'
  | 'INVALID_RELEASE'
  | 'INVALID_LEDGER'
  | 'LEDGER_LOCKED'
  | 'MISSING_DRIVER'
  | 'SOURCE_FAILED'
  | 'FILE_FAILED';

/**
 * The error that every dpboot package throws on purpose.
 *
 * @example
 * ```ts
 * import { DpbootError } from '@dpboot/numeric';
 *
 * new DpbootError('INVALID_ARGUMENT', 'n must be positive, got 0', { argument: 'n' }).code;
 * ```
 */
export class DpbootError extends Error {
  /** Always `'DpbootError'`. */
  override readonly name = 'DpbootError';
  /** The cause, for programs. */
  readonly code: ErrorCode;
  /** The argument or option to change, where one is to blame. */
  readonly argument: string | undefined;

  /** Makes an error whose message names the cause and what to do. */
  constructor(
    code: ErrorCode,
    message: string,
    options: ErrorOptions & { argument?: string } = {},
  ) {
    super(message, options);
    this.code = code;
    this.argument = options.argument;
  }
}
