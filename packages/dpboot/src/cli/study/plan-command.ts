import type { Plan } from '@dpboot/mechanisms';
import type { Command } from 'commander';
import type { Study } from '../../study/definition/spec.js';
import { planStudy, type StudyPlan } from '../../study/plan-study.js';
import { counted, percent } from '../../wording/decimal.js';
import { describeAssumptions, forecastColumns } from '../../wording/describe-forecast.js';
import { describeProtection } from '../../wording/describe-guarantee.js';
import {
  defineFlags,
  type JsonValue,
  levelFlag,
  numberFlag,
  privacyFlags,
  type PrivacyValues,
} from '../flags/flags.js';
import type { Block, Terminal } from '../terminal.js';
import { readStudyFile, STUDY_ARGUMENT } from './study-file.js';

interface PlanValues extends PrivacyValues, JsonValue {
  readonly n: number;
  readonly level?: number;
}

export function addPlanStudyCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('plan')
    .description(
      "each question's share of a study's budget, and the widths to expect, with no data",
    )
    .argument('<study>', STUDY_ARGUMENT);
  const groups = {
    Question: [
      numberFlag('--n <people>', 'the number of people in the data').makeOptionMandatory(),
      levelFlag(),
    ],
    "In place of the study's budget": privacyFlags(),
  };
  defineFlags(command, groups, ['plan examples/wages.yaml --n 28155']).action(
    async (path: string, values: PlanValues) => {
      const { study, terms } = await readStudyFile(path, terminal.host);
      terminal.progress('Planning');
      const plan = planStudy(study, { ...terms(values), n: values.n, level: values.level });
      terminal.answer(values, plan, () => describePlan(plan, study));
      const warnings = study.questions.map(({ statistic }, index) => [
        ...statistic.warnings,
        ...plan.questions[index].plan.warnings,
      ]);
      for (const [warning, whose] of byQuestion(warnings)) {
        terminal.notify('warning', whose ? `in ${whose}: ${warning}` : warning);
      }
    },
  );
}

function describePlan(whole: StudyPlan, study: Study): Block[] {
  const { n, questions } = whole;
  const widths = questions.flatMap(({ plan }) => plan.widths);
  // Beside many questions, what an oracle would get says little.
  const { headings, cellsOf } = forecastColumns(widths.map((width) => ({ ...width, limit: null })));
  const rows = questions.flatMap(({ name, share, plan }, index) => {
    const heading = [`${index + 1}. ${name}`, percent(share, 3)];
    if (plan.widths.length === 1) return [[...heading, ...cellsOf(plan.widths[0])]];
    const parameters = plan.widths.map((width) => [`     ${width.name}`, '', ...cellsOf(width)]);
    return [[...heading, ...headings.map(() => '')], ...parameters];
  });
  const { person } = study.questions[0].statistic.settings;
  const isGuessed = widths.every(({ expected }) => expected !== null);
  return [
    `Plan: ${study.spec.title ?? `a study of ${counted(questions.length, 'question')}`}`,
    `Each question's share of the budget's μ², and the width from end to end of a ` +
      `${percent(questions[0].plan.level, 10)} interval for ${n.toLocaleString('en-US')} people:`,
    [['', 'Share', ...headings], ...rows],
    ...describeAssumed(questions.map(({ plan }) => plan)),
    ...(isGuessed
      ? []
      : [
          'For more expected widths, give public guesses: sd and shares under columns, or sd and included in a question.',
        ]),
    ...describeProtection(whole, person as string | undefined),
    'Nothing was spent: a plan uses no data.',
  ];
}

function describeAssumed(plans: readonly Plan[]): string[] {
  const clauses = byQuestion(plans.map(({ assumption }) => assumption?.split('; ') ?? []));
  const assumption = clauses
    .map(([clause, whose]) => clause + (whose ? ` (${whose})` : ''))
    .join('; ');
  const widths = plans.flatMap((plan) => plan.widths);
  const sentences = describeAssumptions({ ...plans[0], widths, assumption });
  return sentences.length > 0 ? [sentences.join(' ')] : [];
}

/** Each text once, with the questions that have it unless all do. */
function byQuestion(texts: readonly (readonly string[])[]): [text: string, whose?: string][] {
  return [...new Set(texts.flat())].map((text) => {
    const numbers = texts.flatMap((own, index) => (own.includes(text) ? index + 1 : []));
    if (numbers.length === texts.length) return [text];
    return [text, `question${numbers.length > 1 ? 's' : ''} ${numbers.join(', ')}`];
  });
}
