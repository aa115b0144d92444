import { readSync, statSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { isatty } from 'node:tty';
import { statDescriptor } from '../node/descriptor.js';
import type { Host, OutputLoss } from './terminal.js';

/** This process, as the command sees it. */
export function processHost(): Required<Host> {
  const { stdout, stderr } = process;
  let failure: NodeJS.ErrnoException | undefined;
  stdout.on('error', (error: Error) => (failure ??= error));
  stderr.on('error', () => {});

  /** Node's own stream takes a short write to a disk that fills up for a whole one. */
  const writeWhole = (text: string): void => {
    try {
      writeFileSync(stdout.fd, text);
    } catch (error) {
      failure ??= error as Error;
    }
  };

  return {
    stdin: () => process.stdin,
    stdout: statDescriptor(stdout.fd).isFile() ? { write: writeWhole } : stdout,
    stderr,
    catchInterrupt() {
      const controller = new AbortController();
      process.once('SIGINT', () => controller.abort());
      return controller.signal;
    },
    async flush(): Promise<OutputLoss | undefined> {
      await new Promise((resolve) => stdout.write('', () => setImmediate(resolve)));
      if (failure?.code === 'EPIPE') return { kind: 'closed', reason: 'its reader has gone' };
      if (failure) return { kind: 'failed', reason: failure.message };
      return wasClosed(stdout.fd) ? { kind: 'discarded', reason: 'it is closed' } : undefined;
    },
  };
}

/** Node fills a closed descriptor with the null device, and unlike a shell opens it to be read too. */
function wasClosed(descriptor: number): boolean {
  try {
    const stats = statDescriptor(descriptor);
    const isNull =
      stats.isCharacterDevice() && stats.rdev === statSync(devNull, { bigint: true }).rdev;
    return isNull && !isatty(descriptor) && readSync(descriptor, Buffer.alloc(1)) === 0;
  } catch {
    return false;
  }
}
