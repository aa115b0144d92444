import type { Guarantee, Plan, PlanOptions } from '@dpboot/mechanisms';
import { planTogether } from '@dpboot/mechanisms/internal';
import { checkObject } from '@dpboot/numeric';
import type { Study } from './definition/spec.js';
import { type StudyTerms, withTerms } from './definition/terms.js';

/** Options of {@link planStudy}. */
export interface StudyPlanOptions extends StudyTerms, Pick<PlanOptions, 'n' | 'level'> {}

/** One question of a {@link StudyPlan}. */
export interface PlannedQuestion {
  /** Its name. */
  readonly name: string;
  /** Its part of μ². The parts add up to 1. */
  readonly share: number;
  /** How it would be answered, and the widths to expect. */
  readonly plan: Plan;
}

/** How a study would be released, and what it would give. */
export interface StudyPlan {
  /** The number of people. */
  readonly n: number;
  /** The guarantee of all the questions together. */
  readonly privacy: Guarantee;
  /** The questions, in the study's order. */
  readonly questions: readonly PlannedQuestion[];
}

/**
 * Shows the plan that `privateStudy` would follow and each width to expect, from public values and
 * the study's guesses alone. It spends nothing.
 *
 * @example
 * ```ts
 * import { defineStudy, planStudy } from 'dpboot';
 *
 * const study = defineStudy({
 *   privacy: { epsilon: 1, delta: 1e-6 },
 *   columns: { wage: { bounds: [0, 2500], sd: 400 } },
 *   questions: [{ statistic: 'mean', column: 'wage' }],
 * });
 * console.log(planStudy(study, { n: 28_155 }).questions[0].plan.widths[0].expected);
 * ```
 */
export function planStudy(study: Study, options: StudyPlanOptions): StudyPlan {
  const terms = withTerms(study, options);
  checkObject('options', options, ['n', 'level', 'privacy', 'missing']);
  const { privacy, plans } = planTogether(study.questions, terms);
  const questions = study.questions.map(({ name, share }, i) => ({ name, share, plan: plans[i] }));
  return { n: options.n, privacy, questions };
}
