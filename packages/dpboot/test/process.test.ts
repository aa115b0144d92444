// What only a real process shows. These run the built command.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  argv,
  BIN,
  BUDGET,
  EXAMPLE,
  fixture,
  QUICK,
  runJson,
  scratch,
  SMALL_CSV,
  smallMean,
  startNode,
} from './support/harness.js';

const FROM_STDIN = argv`${BIN} mean - --column x --bounds 0:10 ${QUICK} ${BUDGET}`;

test('standard input gives the release that the file does', async () => {
  const { child, done } = startNode(argv`${FROM_STDIN} --insecure-seed 1 --json`);
  child.stdin.end(SMALL_CSV);
  expect(JSON.parse((await done).stdout)).toEqual(
    await runJson(argv`${smallMean(scratch())} ${BUDGET} --insecure-seed 1`),
  );
});

test('threads change nothing, and long output arrives whole through a pipe', async () => {
  const args = argv`mean ${EXAMPLE} --column wage --bounds 0:2500 ${BUDGET} --replicates 20000 --resample-size 300 --insecure-seed 1`;
  const { stdout } = await startNode(argv`${BIN} ${args} --threads 2 --json`).done;
  expect(JSON.parse(stdout)).toEqual(await runJson(args));
});

test('Ctrl-C stops a read that would never end, with code 130', async () => {
  const { child, done } = startNode(FROM_STDIN);
  // More than a pipe holds, so once it is taken the command is reading.
  child.stdin.write(`x\n${'1\n'.repeat(1e6)}`);
  await once(child.stdin, 'drain');
  child.kill('SIGINT');
  expect(await done).toMatchObject({
    status: 130,
    stdout: '',
    stderr: expect.stringContaining('nothing was spent'),
  });
});

test('a reader that closes the pipe early is no failure', async () => {
  const { child, done } = startNode([BIN, 'interval', fixture('release-v1-logistic.json')]);
  child.stdout.destroy();
  expect(await done).toMatchObject({ status: 0, stderr: '' });
});

test.each([
  ['dpboot', 'stood'],
  ['their-project', 'cwd'],
])('under the npm start of %s, a relative path starts from the %s folder', async (name, where) => {
  const folders = { stood: scratch(), cwd: scratch() };
  const env = { npm_package_name: name, npm_lifecycle_event: 'start', INIT_CWD: folders.stood('') };
  await startNode(argv`${BIN} ledger create ledger.json ${BUDGET}`, { cwd: folders.cwd(''), env })
    .done;
  expect(existsSync(folders[where]('ledger.json'))).toBe(true);
});

test.each([
  ['is full', '"$@" >/dev/full', 1],
  // The limit is in blocks of 1,024 bytes, and leaves room for the rescue copy alone.
  ['fills up on the way', 'head -c 8000 /dev/zero >out; ulimit -f 8; "$@" >>out', 1],
  ['is closed', '"$@" >&-', 0],
  ['has lost its reader', 'mkfifo p; exec 3<>p 4>p 3<&-; "$@" >&4', 0],
])('a release is kept when stdout %s', async (_, script, expected) => {
  const file = scratch();
  const command = argv`${process.execPath} ${BIN} ${smallMean(file)} ${BUDGET}`;
  const { status, stderr } = spawnSync('bash', ['-c', script, 'bash', ...command], {
    cwd: file(''),
    env: { ...process.env, TMPDIR: file('') },
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(expected);
  const [, kept] = /The budget is spent, and the release is in "(.*?)"/.exec(stderr);
  expect((await runJson(['verify', kept])).ok).toBe(true);
});
