import { mkdtemp, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Published } from '../published.js';
import { asciiJson } from '../wording/ascii-json.js';
import { showPath } from '../node/file-error.js';
import { saveOutput } from './output-files.js';
import { present, type PresentValues } from './present.js';
import type { Terminal } from './terminal.js';

/** Saves and shows a release that is paid for. If that fails, the release is kept all the same. */
export async function deliver(
  terminal: Terminal,
  release: Published,
  values: PresentValues,
  notes: string[],
): Promise<void> {
  const text = `${asciiJson(release)}\n`;
  let saved: string | undefined;
  const keep = async (): Promise<void> => {
    const place = saved ? `is in ${showPath(saved)}` : await rescue(terminal, text);
    terminal.notify(
      'warning',
      `The budget is spent, and the release ${place}. Give it to dpboot interval, and do not run this again.`,
    );
  };
  try {
    if (values.out !== undefined) {
      await saveOutput(values.out, text, values.force);
      saved = values.out;
    }
    const closing = saved ? [...notes, `The release is in ${saved}.`] : notes;
    await present(terminal, release, values, closing);
  } catch (error) {
    await keep();
    throw error;
  }
  const loss = await terminal.host.flush?.();
  // Whoever asks for a file and throws the text away has what they wanted.
  const isMeant =
    loss?.kind === 'discarded' && (saved ?? values.report ?? values.csv) !== undefined;
  if (loss && !isMeant) await keep();
}

/** Puts the release wherever it can still go, and says where that is. */
async function rescue({ host }: Terminal, text: string): Promise<string> {
  try {
    const path = join(await mkdtemp(join(tmpdir(), 'dpboot-')), 'release.json');
    await writeFile(path, text);
    return `is in ${showPath(path)}`;
  } catch {
    const stream = (await host.flush?.()) ? 'stderr' : 'stdout';
    host[stream].write(text);
    return `could not be saved, so it is printed on ${stream}`;
  }
}
