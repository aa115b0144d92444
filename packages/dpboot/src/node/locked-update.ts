// A lock that a killed holder cannot block, and that never lets two writers in.
//
// The lock on FILE is the folder FILE.lock. A writer makes a ticket there, an empty file with a
// name of its own, and then lists the folder. If its ticket is alone, it holds the lock. Of two
// tickets that exist together, the maker of the later one sees both, and withdraws.
//
// The holder reads FILE, writes the new text into its ticket, and renames the ticket to FILE. That
// one step commits and unlocks. Anyone may delete a ticket that looks abandoned: if its holder was
// only slow, the rename then fails, and the holder starts again from a fresh reading. So a wrong
// guess about who is alive costs time, and never an update.
import { createHash, randomInt, randomUUID } from 'node:crypto';
import * as fs from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DpbootError } from '@dpboot/numeric';
import { commitDraft, flushFolderOf, UNSUPPORTED, writeDraft } from './durable-write.js';
import { showPath, systemCode, unless } from './file-error.js';

/** A holder needs milliseconds. One that is still there after this is stopped, or on a dead machine. */
const ABANDONED_MILLISECONDS = 10_000;
/** Long enough to outlast several abandoned tickets in a row. */
const PATIENCE_MILLISECONDS = 60_000;
/** Waits are random, so that two writers who withdrew together do not meet again. */
const LONGEST_WAIT_MILLISECONDS = 40;
const GONE = ['ENOENT'];
const TICKET = /^(?<host>[\da-f]{12})\.(?<pid>\d+)\.[\da-f-]{36}$/;

const hostTag = (): string => createHash('sha256').update(hostname()).digest('hex').slice(0, 12);

/**
 * Replaces a file, alone among its writers, with the text that `prepare` makes while the lock is
 * held. When this resolves, the text is on the disk. `prepare` may run more than once. If it gives
 * `undefined`, nothing is written.
 */
export async function lockedUpdate(
  path: string,
  prepare: () => Promise<string | undefined>,
  signal?: AbortSignal,
): Promise<void> {
  const folder = `${path}.lock`;
  const firstSeen = new Map<string, number>();
  const deadline = performance.now() + PATIENCE_MILLISECONDS;
  while (performance.now() < deadline) {
    signal?.throwIfAborted();
    const isFree = await clearAbandoned(folder, firstSeen);
    if (isFree && (await attempt(path, folder, prepare))) return;
    await sleep(randomInt(1, LONGEST_WAIT_MILLISECONDS));
  }
  const message = `other writers have kept ${showPath(path)} locked for a minute. Try again later`;
  throw new DpbootError('LEDGER_LOCKED', message);
}

async function listTickets(folder: string): Promise<string[]> {
  return ((await unless(GONE, fs.readdir(folder))) ?? []).filter((name) => TICKET.test(name));
}

/** Whether no ticket is left. */
async function clearAbandoned(folder: string, firstSeen: Map<string, number>): Promise<boolean> {
  let isFree = true;
  for (const name of await listTickets(folder)) {
    const since = firstSeen.get(name) ?? performance.now();
    firstSeen.set(name, since);
    if (hasEnded(name) || performance.now() - since > ABANDONED_MILLISECONDS) {
      await unless(GONE, fs.unlink(join(folder, name)));
    } else isFree = false;
  }
  return isFree;
}

function hasEnded(ticket: string): boolean {
  const { host, pid } = TICKET.exec(ticket)?.groups ?? {};
  try {
    // Signal 0 is never delivered: it only asks whether the process exists.
    if (host === hostTag()) process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return systemCode(error) === 'ESRCH';
  }
}

/** Whether the update is done. If not, another writer came between, and nothing has changed. */
async function attempt(
  path: string,
  folder: string,
  prepare: () => Promise<string | undefined>,
): Promise<boolean> {
  const name = `${hostTag()}.${process.pid}.${randomUUID()}`;
  const ticket = join(folder, name);
  // Whoever may replace the file may also clear its lock, whatever the umask of its maker.
  const { mode } = await fs.stat(dirname(path));
  const share = (): Promise<unknown> => unless([...GONE, ...UNSUPPORTED], fs.chmod(folder, mode));
  await unless(['EEXIST'], fs.mkdir(folder).then(share));
  try {
    await unless(GONE, fs.writeFile(ticket, '', { flag: 'wx' }));
    if ((await listTickets(folder)).join() !== name) return false;
    const text = await prepare();
    if (text === undefined) return true;
    const commit = async (): Promise<true> => {
      // 'r+' does not create, so a ticket that was taken away stays away.
      await writeDraft(ticket, 'r+', text, await unless(GONE, fs.stat(path)));
      await commitDraft(ticket, path);
      return true;
    };
    if (!(await unless(GONE, commit()))) return false;
    await flushFolderOf(path);
    return true;
  } finally {
    // Tidying up must not hide the outcome, and the next writer clears whatever is left.
    await fs.unlink(ticket).catch(() => {});
    await fs.rmdir(folder).catch(() => {});
  }
}
