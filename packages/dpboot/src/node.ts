/**
 * What needs Node: files, databases, worker threads and the ledger.
 *
 * @module dpboot/node
 */
export * from '@dpboot/data/node';
export * from '@dpboot/mechanisms/node';
export type { Charge, Ledger, PrivacyAmount } from './node/ledger-format.js';
export {
  chargeLedger,
  type ChargeOptions,
  checkLedger,
  createLedger,
  type LedgerOptions,
  readLedger,
} from './node/ledger.js';
