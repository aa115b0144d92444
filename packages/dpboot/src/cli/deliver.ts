import { mkdtemp, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Release } from '@dpboot/mechanisms';
import { asciiJson } from '../wording/ascii-json.js';
import { showPath } from '../node/file-error.js';
import { saveOutput } from './output-files.js';
import { present, type PresentValues } from './present.js';
import type { Terminal } from './terminal.js';

/** Saves and shows a release that is paid for. If that fails, the release is kept all the same. */
export async function deliver(
  terminal: Terminal,
  release: Release,
  values: PresentValues,
  notes: string[],
): Promise<void> {
  const text = `${asciiJson(release)}\n`;
  let saved: string | undefined;
  try {
    if (values.out !== undefined) {
      await saveOutput(values.out, text, values.force);
      saved = values.out;
    }
    await present(
      terminal,
      release,
      values,
      saved ? [...notes, `The release is in ${saved}.`] : notes,
    );
  } catch (error) {
    const kept = await (saved ? Promise.resolve(saved) : rescue(text)).then(
      (path) => `is in ${showPath(path)}`,
      () => {
        terminal.answer({ json: true }, release, () => []);
        return 'could not be saved, so it is printed on stdout';
      },
    );
    terminal.notify(
      'warning',
      `The budget is spent, and the release ${kept}. Give it to dpboot interval, and do not run this again.`,
    );
    throw error;
  }
}

async function rescue(text: string): Promise<string> {
  const path = join(await mkdtemp(join(tmpdir(), 'dpboot-')), 'release.json');
  await writeFile(path, text);
  return path;
}
