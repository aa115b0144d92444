import { privacyWarnings, verifyRelease } from '@dpboot/mechanisms';
import { DpbootError } from '@dpboot/numeric';
import type { Command } from 'commander';
import { rebuildStatistic } from '../../built-in.js';
import { isStudyRelease } from '../../study/release/study-release.js';
import { counted } from '../../wording/decimal.js';
import { describeLoss } from '../../wording/describe-guarantee.js';
import { describeStatistic } from '../../wording/describe-statistic.js';
import { defineFlags, type JsonValue } from '../flags/flags.js';
import { readReleaseFile } from '../input-files.js';
import type { Terminal } from '../terminal.js';

export function addVerifyCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('verify')
    .description("recompute a release's guarantee, and check that its noise fits it")
    .argument('<release>', 'a file from --out or --json, or - for standard input');
  defineFlags(command, {}, ['verify release.json']).action(
    async (path: string, values: JsonValue) => {
      const release = await readReleaseFile(path, terminal.host);
      if (isStudyRelease(release)) throw new Error('not yet');
      terminal.progress('Accounting');
      const statistic = rebuildStatistic(release.statistic);
      const { ok, epsilon, problems } = verifyRelease(release, statistic);
      const { delta } = release.privacy;
      const sensitivityChecked = statistic !== undefined;
      const loss = describeLoss({ ...release.privacy, epsilon });
      terminal.answer(values, { ok, epsilon, delta, sensitivityChecked, problems }, () => [
        `${ok ? 'Verified' : 'Not verified'}: ${describeStatistic(release.statistic)}, from ${counted(release.n, 'row')}.`,
        ...problems.map((problem) => `Problem: ${problem}`),
        `Computed afresh, its event gives ${loss}.${ok ? ' The stated noise fits that event.' : ''}`,
        'This checks what the file states. It cannot show that the noise was drawn honestly.',
      ]);
      for (const warning of privacyWarnings(release)) terminal.notify('warning', warning);
      if (!sensitivityChecked) {
        terminal.notify(
          'warning',
          'The statistic is not a built-in one, so its stated sensitivity is taken on trust.',
        );
      }
      if (!ok)
        throw new DpbootError(
          'INVALID_RELEASE',
          'the release does not have the guarantee that it states',
        );
    },
  );
}
