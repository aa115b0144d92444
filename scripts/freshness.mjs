// Tells in a few milliseconds whether anything has changed since a folder was last built.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** What a build reads, besides the packages and apps. */
const SHARED = [
  'package.json',
  'pnpm-lock.yaml',
  'pnpm-workspace.yaml',
  'tsconfig.base.json',
  'turbo.json',
  'scripts',
  'examples/cps1988.csv',
];
/** In a package or an app, what no build reads. */
const UNREAD = /^(\..*|dist|node_modules|README\.md|results|screenshots|test)$/;

/** The folders that a build of `folder` may compile. */
export function builtFolders(root, folder) {
  const packages = readdirSync(join(root, 'packages'))
    .map((name) => `packages/${name}`)
    .filter((name) => existsSync(join(root, name, 'package.json')));
  return [...new Set([...packages, folder])];
}

/** Whether the build of `folder` is current, and a way to record that it now is. */
export function freshness(root, folder) {
  const folders = builtFolders(root, folder);
  const inputs = folders.flatMap((own) =>
    readdirSync(join(root, own))
      .filter((name) => !UNREAD.test(name))
      .map((name) => join(own, name)),
  );
  // Taken before the build, so that an edit made during it is not missed.
  const state = [...SHARED, ...inputs].flatMap((path) => describe(join(root, path))).join('\n');
  const stamp = join(root, 'node_modules/.cache/built', folder.replace(/\W/g, '-'));
  const isBuilt = folders.every((own) => existsSync(join(root, own, 'dist')));
  return {
    isFresh: isBuilt && existsSync(stamp) && readFileSync(stamp, 'utf8') === state,
    record() {
      mkdirSync(dirname(stamp), { recursive: true });
      writeFileSync(stamp, state);
    },
  };
}

/** A line for each file. The change time moves even when a tool puts the old mtime back. */
function describe(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return [`${path} ${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`];
  return readdirSync(path).flatMap((name) => describe(join(path, name)));
}
