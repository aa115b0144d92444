import type { Stats } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { unless } from './file-error.js';

/** How systems say that a file or a disk has no such feature, or that it is not ours to use. */
export const UNSUPPORTED = ['EPERM', 'EACCES', 'EINVAL', 'EISDIR', 'ENOSYS', 'ENOTSUP'];

/**
 * Puts text on the disk in a draft, which a rename can then make the real file in one step.
 *
 * @param like - The file that it will replace, whose permissions and owner it takes.
 */
export async function writeDraft(
  path: string,
  flags: 'wx' | 'r+',
  text: string,
  like: Stats | undefined,
): Promise<void> {
  const draft = await open(path, flags);
  try {
    if (like) {
      await unless(UNSUPPORTED, draft.chown(-1, like.gid));
      await unless(UNSUPPORTED, draft.chown(like.uid, -1));
      await unless(UNSUPPORTED, draft.chmod(like.mode));
    }
    await draft.writeFile(text);
    await draft.sync();
  } finally {
    await draft.close();
  }
}

/** Windows refuses a rename while a reader or a virus scanner has the file open. */
const IN_USE = ['EPERM', 'EACCES', 'EBUSY'];
/** Milliseconds, about 2.5 s in all: well within the time for which a ledger's lock is honoured. */
const RENAME_WAITS = [10, 20, 40, 80, 160, 320, 640, 1280];

/** Makes a draft the real file, waiting for a while if that is in use. */
export async function commitDraft(draft: string, path: string): Promise<void> {
  for (const wait of RENAME_WAITS) {
    const renamed = rename(draft, path).then(() => true);
    if (await unless(IN_USE, renamed)) return;
    await sleep(wait);
  }
  await rename(draft, path);
}

/** Makes a rename to this path survive a power cut. Windows cannot flush a folder. */
export async function flushFolderOf(path: string): Promise<void> {
  const folder = await unless(UNSUPPORTED, open(dirname(path), 'r'));
  if (folder) await unless(UNSUPPORTED, folder.sync()).finally(() => folder.close());
}
