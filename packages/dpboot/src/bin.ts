#!/usr/bin/env node
import { EXIT, runCommand } from './cli/program.js';

const { env, stdout, stderr } = process;

// `npm start` moves to the repository's root, but the user typed paths where they stood. In any
// other package's script, paths are rightly that package's.
if (env.npm_package_name === 'dpboot' && env.npm_lifecycle_event === 'start' && env.INIT_CWD) {
  process.chdir(env.INIT_CWD);
}

// A reader such as `head` may close the pipe early, which is no failure.
let outputFailure: Error | undefined;
stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') outputFailure = error;
});
stderr.on('error', () => {});

const status = await runCommand(process.argv.slice(2), {
  stdin: () => process.stdin,
  stdout,
  stderr,
  catchInterrupt() {
    const controller = new AbortController();
    process.once('SIGINT', () => controller.abort());
    return controller.signal;
  },
});

// A stopped read of a pipe or a database could keep the process alive, so flush and leave.
await new Promise((resolve) => stdout.write('', () => setImmediate(resolve)));
const complaint = outputFailure ? `error: cannot write the output: ${outputFailure.message}\n` : '';
stderr.write(complaint, () => process.exit(outputFailure ? EXIT.failed : status));
