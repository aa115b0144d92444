import { verifyRelease } from '@dpboot/mechanisms';
import { DpbootError } from '@dpboot/numeric';
import type { Command } from 'commander';
import { rebuildStatistic, settingsProblems } from '../../built-in.js';
import { isStudyRelease } from '../../study/release/study-release.js';
import type { Published } from '../../published.js';
import { type StudyVerification, verifyStudy } from '../../study/release/verify-study.js';
import { describeSize, personOf } from '../../wording/describe-scope.js';
import { describeLoss } from '../../wording/describe-guarantee.js';
import { describePublished } from '../../wording/describe-statistic.js';
import { defineFlags, type JsonValue } from '../flags/flags.js';
import { readReleaseFile } from '../input-files.js';
import { warnOfPrivacy } from '../present.js';
import type { Terminal } from '../terminal.js';

export function addVerifyCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('verify')
    .description("recompute a release's guarantee, and check that its noise fits it")
    .argument('<release>', 'a file from --out or --json, or - for standard input');
  defineFlags(command, {}, ['verify release.json']).action(
    async (path: string, values: JsonValue) => {
      const release = await readReleaseFile(path, terminal.host);
      terminal.progress('Accounting');
      const { ok, epsilon, problems, sensitivityChecked } = verify(release);
      const { delta } = release.privacy;
      const loss = describeLoss({ ...release.privacy, epsilon });
      terminal.answer(values, { ok, epsilon, delta, sensitivityChecked, problems }, () => [
        `${ok ? 'Verified' : 'Not verified'}: ${describePublished(release)}, from ${describeSize(release.n, personOf(release))}.`,
        ...problems.map((problem) => `Problem: ${problem}`),
        `Computed afresh, its event gives ${loss}.${ok ? ' The stated noise fits that event.' : ''}`,
        'This checks what the file states. It cannot show that the noise was drawn honestly.',
      ]);
      warnOfPrivacy(terminal, release);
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

function verify(release: Published): StudyVerification {
  if (isStudyRelease(release)) return verifyStudy(release);
  const statistic = rebuildStatistic(release.statistic);
  const { epsilon, problems: found } = verifyRelease(release, statistic);
  const problems = [...found, ...settingsProblems(release.statistic)];
  return { ok: problems.length === 0, epsilon, problems, sensitivityChecked: !!statistic };
}
