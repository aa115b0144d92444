import { type BigIntStats, fstatSync } from 'node:fs';

/**
 * What a descriptor is open on. A plain `fstatSync` leaves its result in an array that Node's
 * `realpathSync` reads: after a pipe, the next `import()` follows no links, and loads a package twice.
 */
export function statDescriptor(descriptor: number): BigIntStats {
  return fstatSync(descriptor, { bigint: true });
}
