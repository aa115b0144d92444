// Runs the workspace's tools side by side. Node starts each directly, so no shell is needed.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { manifestOf, ROOT } from './layers.mjs';

/** The script of a development dependency's command. */
export function binOf(name, command = name) {
  const { bin } = manifestOf(ROOT, 'node_modules', name);
  return join(ROOT, 'node_modules', name, bin[command] ?? bin);
}

/** Runs a script, and tells whether it passed. Unless `isLive`, it is heard only if it fails. */
export function passes(args, { isLive = false } = {}) {
  const stdio = isLive ? 'inherit' : ['ignore', 'pipe', 'pipe'];
  const child = spawn(process.execPath, args, { cwd: ROOT, stdio });
  const output = [];
  for (const stream of [child.stdout, child.stderr])
    stream?.on('data', (data) => output.push(data));
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status) => {
      if (status !== 0) process.stderr.write(Buffer.concat(output));
      resolve(status === 0);
    });
  });
}

/** Starts the tasks in order, one a core, and gives their results. */
export async function sideBySide(tasks) {
  const results = [];
  const waiting = tasks.entries();
  const serve = async () => {
    for (const [index, task] of waiting) results[index] = await task();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, serve));
  return results;
}
