/**
 * What needs Node: files, databases, worker threads and the ledger.
 *
 * @module dpboot/node
 */
export * from '@dpboot/data/node';
export * from '@dpboot/mechanisms/node';
