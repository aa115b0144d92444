import type { Stats } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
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

/** Makes a rename to this path survive a power cut. Windows cannot flush a folder. */
export async function flushFolderOf(path: string): Promise<void> {
  const folder = await unless(UNSUPPORTED, open(dirname(path), 'r'));
  if (folder) await unless(UNSUPPORTED, folder.sync()).finally(() => folder.close());
}
