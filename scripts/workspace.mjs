// Runs a command in an installed workspace, on a machine that has only Node and npm. It first
// builds FOLDER and what that depends on.
// Usage: node scripts/workspace.mjs FOLDER (node | pnpm) ARGUMENTS...
import { spawnSync } from 'node:child_process';
import { manifestOf, ROOT } from './layers.mjs';

const { packageManager } = manifestOf(ROOT);
const env = { ...process.env, TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1' };

function pnpm(args, stdio) {
  const shell = process.platform === 'win32';
  return spawnSync('npx', ['-y', packageManager, ...args], { cwd: ROOT, env, stdio, shell });
}

// Quiet unless it fails, and never on stdin or stdout, which belong to the command.
function prepare(args) {
  const { status, stdout, stderr, error } = pnpm(args, ['ignore', 'pipe', 'pipe']);
  if (status === 0) return;
  console.error(error?.message ?? `${stdout}${stderr}`);
  process.exit(status ?? 1);
}

const [folder, program, ...args] = process.argv.slice(2);
if (process.stderr.isTTY) console.error('Installing and building what is out of date…');
prepare(['install', '--frozen-lockfile', '--config.confirmModulesPurge=false']);
prepare(['run', 'build', `--filter=./${folder}`]);

// Ctrl-C reaches the command too, and it decides how to stop.
process.on('SIGINT', () => {});
const { status } =
  program === 'pnpm'
    ? pnpm(args, 'inherit')
    : spawnSync(process.execPath, args, { env, stdio: 'inherit' });
process.exit(status ?? 130);
