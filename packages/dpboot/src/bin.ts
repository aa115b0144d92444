#!/usr/bin/env node
import { processHost } from './cli/process-host.js';
import { EXIT, runCommand } from './cli/program.js';

const { env, stderr } = process;

// `npm start` moves to the repository's root, but the user typed paths where they stood. In any
// other package's script, paths are rightly that package's.
if (env.npm_package_name === 'dpboot' && env.npm_lifecycle_event === 'start' && env.INIT_CWD) {
  process.chdir(env.INIT_CWD);
}

const host = processHost();
const status = await runCommand(process.argv.slice(2), host);

// A stopped read of a pipe or a database could keep the process alive, so flush and leave.
// A reader such as `head` may close the pipe early, which is no failure.
const loss = await host.flush();
const complaint = loss?.kind === 'failed' ? `error: cannot write the output: ${loss.reason}\n` : '';
stderr.write(complaint, () => process.exit(complaint ? EXIT.failed : status));
