import { createReadStream } from 'node:fs';
import { parseEvent, type PrivacyEvent } from '@dpboot/accountant';
import { MAX_RELEASE_BYTES } from '@dpboot/mechanisms/internal';
import { showPath, withFile } from '../node/file-error.js';
import { type JsonKind, readJson } from '../node/json-file.js';
import { parsePublished, type Published } from '../published.js';
import type { Host } from './terminal.js';

const RELEASE: JsonKind = {
  noun: 'a release',
  code: 'INVALID_RELEASE',
  maxBytes: MAX_RELEASE_BYTES,
};
/** An event is small, but a release may stand in for it. */
const EVENT: JsonKind = { ...RELEASE, noun: 'an event', code: 'INVALID_DATA' };

function readInput<T>(
  path: string,
  host: Host,
  kind: JsonKind,
  parse: (document: Record<string, unknown>) => T,
): Promise<T> {
  const name = path === '-' ? 'standard input' : showPath(path);
  return withFile(`read ${name}`, () =>
    readJson(path === '-' ? host.stdin() : createReadStream(path), name, kind, parse),
  );
}

/** A release from `--out`, or the one within the output of `--json`. */
export function readReleaseFile(path: string, host: Host): Promise<Published> {
  return readInput(path, host, RELEASE, (document) => parsePublished(document.release ?? document));
}

/** An event alone or within the output of `--json`, or a release's event with its δ. */
export function readEventFile(
  path: string,
  host: Host,
): Promise<{ event: PrivacyEvent; release?: Published }> {
  return readInput(path, host, EVENT, (document) => {
    if (!('release' in document || 'format' in document)) {
      return { event: parseEvent('kind' in document ? document : (document.event ?? document)) };
    }
    const release = parsePublished(document.release ?? document);
    return { event: release.privacy.event, release };
  });
}
