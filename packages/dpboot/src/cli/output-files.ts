import { randomUUID } from 'node:crypto';
import { constants, createReadStream, type Stats } from 'node:fs';
import * as fs from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { DpbootError } from '@dpboot/numeric';
import { Option } from 'commander';
import { statDescriptor } from '../node/descriptor.js';
import { commitDraft, flushFolderOf, UNSUPPORTED, writeDraft } from '../node/durable-write.js';
import { showPath, unless, withFile } from '../node/file-error.js';
import { LEDGER_FORMAT } from '../node/ledger-format.js';
import { flag, usageError } from './flags/flags.js';

export interface OutputValues {
  readonly out?: string;
  readonly report?: string;
  readonly csv?: string;
  readonly force?: boolean;
}

export const reportFlags = (): Option[] => [
  flag(
    '--report <file.html>',
    'write a page with the intervals, the distribution and the guarantee',
  ),
  flag('--csv <file.csv>', 'write the intervals as a table with one row a parameter'),
  new Option('--force', 'replace an output file that exists'),
];

const LEDGER_MARK = `"format":"${LEDGER_FORMAT}"`;

const statOf = (path: string): Promise<Stats | undefined> => unless(['ENOENT'], fs.stat(path));
const draftBeside = (path: string): string => join(dirname(path), `.dpboot-${randomUUID()}.tmp`);

/** Where a write would land, with links followed. */
async function resolveTarget(path: string): Promise<string> {
  const existing = await unless(['ENOENT'], fs.realpath(path));
  return existing ?? join(await fs.realpath(dirname(path)), basename(path));
}

/** What identifies an input on the disk. A database has nothing. */
async function inputOf(source: string): Promise<{ ino: number; dev: number; folder?: string }> {
  const stats = source === '-' ? statDescriptor(0) : await fs.stat(source).catch(() => undefined);
  const folder = stats?.isDirectory() ? await fs.realpath(source) : undefined;
  return { ino: Number(stats?.ino), dev: Number(stats?.dev), folder };
}

/** Shows, before anything is spent, that each output can be written and would destroy nothing. */
export async function checkOutputs(
  { out, report, csv, force }: OutputValues,
  ...sources: string[]
): Promise<void> {
  const inputs = await Promise.all(sources.map(inputOf));
  const targets = new Map<string, string>();
  for (const [name, path] of Object.entries({ '--out': out, '--report': report, '--csv': csv })) {
    if (path === undefined) continue;
    const refusal = (reason: string): DpbootError =>
      usageError(`${name} ${showPath(path)} ${reason}`);
    await withFile(`write ${name} ${showPath(path)}`, async () => {
      const existing = await statOf(path);
      if (path === '-') throw refusal('is not a file. For output on stdout, use --json');
      if (/[\\/]$/.test(path) || existing?.isFile() === false) throw refusal('is not a file');
      if (existing && inputs.some(({ ino, dev }) => existing.ino === ino && existing.dev === dev)) {
        throw refusal('is the input. Choose another name');
      }
      if (existing && (await isLedger(path))) throw refusal('is a ledger. Choose another name');
      if (!force && (await unless(['ENOENT'], fs.lstat(path)))) {
        throw refusal('already exists. Choose another name, or replace it with --force');
      }
      if (existing) await fs.access(path, constants.W_OK);
      const target = await resolveTarget(path);
      if (existing && inputs.some(({ folder }) => folder && target.startsWith(folder + sep))) {
        throw refusal('is part of the input. Choose another name');
      }
      // Many disks ignore letter case.
      const twin = targets.get(target.toLowerCase());
      if (twin) throw refusal(`is also ${twin}. Choose another name`);
      targets.set(target.toLowerCase(), name);
      const probe = draftBeside(target);
      await writeDraft(probe, 'wx', '\n', undefined).finally(() => fs.rm(probe, { force: true }));
    });
  }
}

/** By its mark alone, because a damaged or newer ledger must survive too. */
async function isLedger(path: string): Promise<boolean> {
  let carried = '';
  for await (const piece of createReadStream(path, 'latin1') as AsyncIterable<string>) {
    // Without its zero bytes, UTF-16 is ASCII.
    const text = carried + piece.replace(/[\0\s]/g, '');
    if (text.includes(LEDGER_MARK)) return true;
    carried = text.slice(-LEDGER_MARK.length);
  }
  return false;
}

/** Writes a whole file or none. Without `force` it never replaces one, even one made meanwhile. */
export function saveOutput(path: string, text: string, force: boolean | undefined): Promise<void> {
  return withFile(`write ${showPath(path)}`, async () => {
    const target = await resolveTarget(path);
    const draft = draftBeside(target);
    try {
      await writeDraft(draft, 'wx', text, await statOf(target));
      if (force) await commitDraft(draft, target);
      else if (
        !(await unless(
          UNSUPPORTED,
          fs.link(draft, target).then(() => true),
        ))
      ) {
        await fs.copyFile(draft, target, constants.COPYFILE_EXCL);
      }
      await flushFolderOf(target);
    } finally {
      await fs.rm(draft, { force: true });
    }
  });
}
