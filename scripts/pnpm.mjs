// Starts the workspace's own version of pnpm, on a machine that has only Node and npm.
import { spawnSync } from 'node:child_process';
import { basename, dirname, join } from 'node:path';
import { manifestOf, ROOT } from './layers.mjs';

/**
 * The program and arguments that run pnpm. On Windows `pnpm` and `npx` are batch files, which only
 * a shell starts, and a shell would split a path at its spaces. So Node gets their scripts.
 */
export function pnpmCommand(args, { env, execPath, platform } = process) {
  const starter = env.npm_execpath ?? '';
  if (/^pnpm\.[cm]?js$/.test(basename(starter))) return [execPath, [starter, ...args]];
  const request = ['-y', manifestOf(ROOT).packageManager, ...args];
  if (platform !== 'win32') return ['npx', request];
  const folder = starter.endsWith('npm-cli.js')
    ? dirname(starter)
    : join(dirname(execPath), 'node_modules/npm/bin');
  return [execPath, [join(folder, 'npx-cli.js'), ...request]];
}

/** Runs pnpm in the workspace's root. */
export function pnpm(args, options) {
  const env = { ...process.env, TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1' };
  return spawnSync(...pnpmCommand(args), { cwd: ROOT, env, ...options });
}

/** What pnpm prints. It never has stdin, and a failure throws with all that it said. */
export function pnpmOutput(args) {
  const stdio = ['ignore', 'pipe', 'pipe'];
  const { status, stdout, stderr, error } = pnpm(args, { stdio, encoding: 'utf8' });
  if (status === 0) return stdout;
  throw error ?? new Error(`pnpm ${args.join(' ')} failed:\n${stdout}${stderr}`);
}
