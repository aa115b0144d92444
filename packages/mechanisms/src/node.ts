/**
 * What needs Node: worker threads.
 *
 * @module @dpboot/mechanisms/node
 */
export { createThreadPool } from './node/thread-pool.js';
