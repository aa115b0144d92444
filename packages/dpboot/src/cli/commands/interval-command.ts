import type { Command } from 'commander';
import { defineFlags, intervalFlags, intervalOptionsOf } from '../flags/flags.js';
import { readReleaseFile } from '../input-files.js';
import { checkOutputs, reportFlags } from '../output-files.js';
import { present, type PresentValues } from '../present.js';
import type { Terminal } from '../terminal.js';

export function addIntervalCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('interval')
    .description('intervals from a saved release, at any level and at no cost')
    .argument('<release>', 'a file from --out or --json, or - for standard input');
  defineFlags(command, { Interval: intervalFlags(), Output: reportFlags() }, [
    'interval release.json --level 0.9 --report wage.html',
  ]).action(async (path: string, values: PresentValues) => {
    intervalOptionsOf(values);
    await checkOutputs(values, path);
    const release = await readReleaseFile(path, terminal.host);
    await present(terminal, release, values, [
      'This run spent nothing: it read only the release. The guarantee is the one that the ' +
        'release states, which dpboot verify checks.',
    ]);
  });
}
