/**
 * Tables from files, standard input and databases, in Node.
 *
 * @module @dpboot/data/node
 */
export { redactSource } from './node/passwords.js';
export { readColumnNames, readTable, type ReadTableOptions } from './node/read-table.js';
