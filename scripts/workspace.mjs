// Runs a command in an installed workspace, on a machine that has only Node and npm. If anything
// has changed, it first builds FOLDER and what that depends on.
// Usage: node scripts/workspace.mjs FOLDER (node SCRIPT | pnpm) ARGUMENTS...
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { builtFolders, freshness } from './freshness.mjs';
import { ROOT } from './layers.mjs';

const [folder, program, ...args] = process.argv.slice(2);
// Every build includes the packages, so it serves `npm start` too.
const builds = [folder, 'packages/dpboot'].map((own) => freshness(ROOT, own));

if (!builds[0].isFresh) {
  const { pnpmOutput } = await import('./pnpm.mjs');
  if (process.stderr.isTTY) console.error('Installing and building what is out of date…');
  try {
    pnpmOutput(['install', '--frozen-lockfile', '--config.confirmModulesPurge=false']);
    // turbo restores a cached build over what is there, which would keep files that have moved.
    for (const own of builtFolders(ROOT, folder)) {
      rmSync(join(ROOT, own, 'dist'), { recursive: true, force: true });
    }
    pnpmOutput(['run', 'build', '--filter=./packages/*', `--filter=./${folder}`]);
  } catch (error) {
    console.error(error.message);
    process.exit(1);
  }
  for (const build of builds) build.record();
}

if (program === 'pnpm') {
  const { pnpm } = await import('./pnpm.mjs');
  // Ctrl-C reaches the command too, and it decides how to stop.
  process.on('SIGINT', () => {});
  process.exit(pnpm(args, { stdio: 'inherit' }).status ?? 130);
}

// The script runs in this process, which saves starting another.
const [script, ...rest] = args;
process.argv = [process.execPath, resolve(script), ...rest];
await import(pathToFileURL(resolve(script)).href);
