import { fstatSync, statSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import type { Host, OutputLoss } from './terminal.js';

/** This process, as the command sees it. */
export function processHost(): Required<Host> {
  const { stdout, stderr } = process;
  const target = fstatSync(stdout.fd);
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
    stdout: target.isFile() ? { write: writeWhole } : stdout,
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
      // Node opens the null device in place of a descriptor that was closed.
      const isNull = target.isCharacterDevice() && target.rdev === nullDevice();
      return isNull && !stdout.isTTY ? { kind: 'discarded', reason: 'it is closed' } : undefined;
    },
  };
}

function nullDevice(): number | undefined {
  try {
    return statSync(devNull).rdev;
  } catch {
    return undefined;
  }
}
