import {
  type ColumnKnowledge,
  describeStatistic,
  type Guesses,
  type QuestionSpec,
  type Statistic,
  type StudyPlan,
  type StudySpec,
} from 'dpboot';
import { box, button, card, element, fill, note } from '../ui/element.js';
import { EntryError, readNumber, readText } from '../ui/entries.js';
import { createField, textField } from '../ui/fields.js';
import { percent } from '../ui/numbers.js';
import { adviceInPageTerms } from './advice.js';
import { describeGivingUp, describeSubject, describeWidth } from './form/forecast-note.js';
import type { StatisticRequest } from './tasks/requests.js';

interface StudyEvents {
  onEdit(): void;
  onRelease(): void;
  onDownload(): void;
}

/** A question as the form had it when it was added. */
interface Asked {
  readonly request: StatisticRequest;
  readonly statistic: Statistic;
  readonly guesses: Guesses;
}

/** A study file keeps guesses about a column with the column. */
function knowledgeOf({ statistic, guesses }: Asked): [string, ColumnKnowledge][] {
  const spreads = Object.entries(guesses.spreads ?? {});
  const shares = Object.entries(guesses.shares ?? {});
  const levelsOf = (column: string) =>
    statistic.columns.flatMap((spec) =>
      spec.name === column && 'levels' in spec ? spec.levels : [],
    );
  return [
    ...spreads.map(([column, sd]): [string, ColumnKnowledge] => [column, { sd }]),
    ...shares.map(([column, shares]): [string, ColumnKnowledge] => {
      const levels = levelsOf(column);
      const yesOrNo = { levels: ['yes', 'no'], shares: [shares[0], 1 - shares[0]] };
      return [column, levels.length > 0 ? { levels, shares } : yesOrNo];
    }),
  ];
}

/** Questions that are released together, under one budget. */
export function createStudyCard(events: StudyEvents) {
  const title = textField('Title', { placeholder: 'For the report' });
  const list = element('ol', { class: 'questions' });
  const summary = note();
  const release = button('Release the study', () => events.onRelease(), { class: 'primary' });
  // Spending cannot be undone, so a double click must not do it twice.
  release.addEventListener('click', (e) => e.detail > 1 && e.stopImmediatePropagation(), true);
  const save = button('Download the study file', () => events.onDownload());
  const action = createField([release], [box('buttons', release, save)]);
  const node = card('Study', title.node, list, summary, action.node);
  node.classList.add('study');
  node.addEventListener('input', () => events.onEdit());
  let rows: ReturnType<typeof createRow>[] = [];

  function createRow(asked: Asked) {
    const { where } = asked.request.settings;
    const what =
      describeStatistic(asked.statistic) + (typeof where === 'string' ? `, where ${where}` : '');
    let free = what;
    const isTaken = (): boolean => rows.some((other) => other.name.control.value === free);
    for (let count = 2; isTaken(); count++) free = `${what} (${count})`;
    const name = textField('Question', { value: free });
    const share = textField('Share', { value: '1' });
    const forecast = note();
    const remove = button(
      'Remove',
      () => {
        show(rows.filter((other) => other.item !== item));
        release.focus();
        events.onEdit();
      },
      { 'aria-label': `Remove ${free}` },
    );
    const item: HTMLElement = element('li', {}, name.node, share.node, remove, forecast);
    return { asked, name, share, forecast, item };
  }

  function show(next: typeof rows): void {
    rows = next;
    fill(list, ...rows.map(({ item }) => item));
    node.hidden = rows.length === 0;
  }
  show([]);

  function questionOf({ asked, name, share }: (typeof rows)[number]): QuestionSpec {
    const { included } = asked.guesses;
    const part = readNumber(share, 'Give the question a share of the budget');
    if (!(part > 0)) throw new EntryError('Give a share above 0', share);
    return {
      name: readText(name, 'Give the question a name').trim(),
      statistic: asked.request.name,
      ...asked.request.settings,
      ...{ person: undefined, included, share: part === 1 ? undefined : part },
    };
  }

  const person = (): string | undefined =>
    rows.at(0)?.asked.request.settings.person as string | undefined;
  return {
    node,
    action,
    person,
    size: (): number => rows.length,
    add(asked: Asked): void {
      if (rows.length > 0 && asked.request.settings.person !== person()) {
        const unit = person() === undefined ? 'None' : `“${person()}”`;
        const message = `A study protects one kind of person, so set “Person” to ${unit}, as its other questions have it`;
        throw Object.assign(new Error(message), { argument: 'person' });
      }
      show([...rows, createRow(asked)]);
    },
    clear(): void {
      title.control.value = '';
      show([]);
    },
    /** The study as its file has it, given what the form says of the source and the budget. */
    read(shared: Omit<StudySpec, 'questions'>): StudySpec {
      const known = rows.flatMap(({ asked }) => knowledgeOf(asked));
      const spec = {
        title: title.control.value.trim() || undefined,
        ...shared,
        person: person(),
        columns: known.length > 0 ? Object.fromEntries(known) : undefined,
        questions: rows.map(questionOf),
      };
      // A file has no place for what is undefined.
      return JSON.parse(JSON.stringify(spec)) as StudySpec;
    },
    showPlan(plan?: StudyPlan, budget = ''): void {
      rows.forEach(({ forecast }, index) => {
        const question = plan?.questions[index];
        if (!question) return fill(forecast, 'The width to expect will show here.');
        const { assumption, warnings } = question.plan;
        fill(
          forecast,
          `With ${percent(question.share, 2)} of the budget, expect ${describeSubject(question.plan)} to be `,
          `${describeWidth(question.plan).join('')}. `,
          assumption && `This assumes that ${assumption}. `,
          [describeGivingUp(question.plan), ...warnings.map(adviceInPageTerms)].join(' '),
        );
      });
      fill(summary, budget && `All of the questions together spend ${budget}, as the form has it.`);
    },
  };
}
