// Preloaded with --import. Kills its own process just before the file operation whose number is
// DIE_AT, counted from the first one in a ledger's lock. With DIE_AT=0 it lists them instead.
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

const dieAt = Number(process.env.DIE_AT);
const steps = [];

function watch(owner, names) {
  for (const name of names) {
    const original = owner[name];
    owner[name] = function (...args) {
      if (steps.length > 0 || name === 'mkdir') steps.push(name);
      if (dieAt > 0 && steps.length === dieAt) process.kill(process.pid, 'SIGKILL');
      return original.apply(this, args);
    };
  }
}

const handle = await fs.open(new URL(import.meta.url));
watch(Object.getPrototypeOf(handle), ['writeFile', 'sync']);
await handle.close();
watch(fs, ['mkdir', 'chmod', 'writeFile', 'readdir', 'open', 'rename', 'unlink', 'rmdir']);
syncBuiltinESMExports();
process.on('exit', () => console.error(steps.join(' ')));
