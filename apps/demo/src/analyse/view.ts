import { defineStudy, type EpsilonDelta, type StudySpec, studyYaml } from 'dpboot';
import { createErrorDisplay, type ErrorDisplay } from '../ui/blame.js';
import { download } from '../ui/download.js';
import { note } from '../ui/element.js';
import { createWorkerClient } from '../worker/client.js';
import { latestOnly } from '../worker/latest-only.js';
import { createBudgetCard } from './budget-card.js';
import { EXAMPLE_PATH, exampleAnswers, exampleFile } from './example.js';
import type { Answers } from './form/column-fields.js';
import { forecastNote } from './form/forecast-note.js';
import { createReleaseForm } from './form/release-form.js';
import type { Receipt } from './receipt.js';
import { createResults } from './results/results.js';
import { amount, checkAffordable } from './spending.js';
import { createStudyCard } from './study-card.js';
import type { Made, Outline, Step } from './tasks/data-tasks.js';
import { makeStatistic, type Source } from './tasks/requests.js';

interface DataSet {
  readonly file: Blob;
  readonly name: string;
  readonly answers: Answers;
  /** Missing until the file has been read through. */
  outline?: Outline;
  /** The numbers of people, by the column that tells them apart. */
  people?: Map<string, number>;
}

export function analyseView(): HTMLElement[] {
  const worker = createWorkerClient();
  /** Each file's releases, by its checksum, so that opening it again gives no fresh budget. */
  const histories = new Map<string, Receipt[]>();
  let receipts: Receipt[] = [];
  let current: DataSet | undefined;
  let example: DataSet | undefined;
  /** Counts the jobs, so that one that was replaced leaves the form to its successor. */
  let jobs = 0;

  const sourceOf = ({ file }: DataSet): Source => ({ file, reading: form.data.readLayout() });

  /** The public n, unless the file is unread or the count was cancelled. */
  async function sizeOf(data: DataSet, person: string | undefined): Promise<number | undefined> {
    if (person === undefined || !data.outline) return data.outline?.rows;
    const people = (data.people ??= new Map<string, number>());
    const n =
      people.get(person) ?? (await worker.run('countPeople', { ...sourceOf(data), person }));
    if (n !== undefined) people.set(person, n);
    return n;
  }

  /** The form's question, with the guesses that suit it. */
  function readQuestion({ answers }: DataSet) {
    const request = form.statistic.read();
    const statistic = makeStatistic(request);
    const missing = form.data.readMissing();
    form.guesses.ask(statistic, missing, answers);
    return { request, statistic, missing, guesses: form.guesses.read() };
  }

  function readStudy({ name }: DataSet): StudySpec {
    const missing = form.data.readMissing();
    return study.read({
      source: name,
      ...form.data.readLayout(),
      privacy: form.privacy.readDesign().privacy,
      missing: missing === 'refuse' ? undefined : missing,
    });
  }

  const forecastQuestion = latestOnly(async (isOutdated) => {
    try {
      const [data, person] = [current, form.statistic.person()];
      const n = data && (await sizeOf(data, person));
      if (isOutdated()) return;
      if (!data || n === undefined) {
        return form.showForecast(note('The width to expect will show here.'));
      }
      form.data.showSize(n, person !== undefined);
      budget.show(receipts, form.privacy.readTotal());
      const { request, missing, guesses } = readQuestion(data);
      const kept = form.guesses.readKept();
      const size = kept === undefined ? { n, missing } : { n: Math.round(kept * n) };
      const options = { ...form.privacy.readDesign(), ...size, ...guesses, level: results.level() };
      const columns = data.outline?.columns ?? [];
      const plan = await worker.run('forecast', { statistic: request, columns, options });
      if (!plan || isOutdated()) return;
      form.showForecast(...forecastNote(plan, guesses, kept !== undefined));
      form.privacy.showPlan(plan);
    } catch (error) {
      if (!isOutdated()) form.showNoForecast(error);
    }
  });

  const forecastStudy = latestOnly(async (isOutdated) => {
    studyErrors.clear();
    if (!current || study.size() === 0) return;
    try {
      const spec = readStudy(current);
      const n = await sizeOf(current, study.person());
      const plan = n
        ? await worker.run('forecastStudy', { spec, n, level: results.level() })
        : undefined;
      const { epsilon, delta } = spec.privacy as EpsilonDelta;
      if (!isOutdated()) study.showPlan(plan, `ε = ${amount(epsilon)} and δ = ${amount(delta)}`);
    } catch (error) {
      if (isOutdated()) return;
      study.showPlan();
      studyErrors.show(error);
    }
  });

  function updateForecast(): void {
    forecastQuestion();
    forecastStudy();
  }

  const results = createResults(updateForecast);
  const budget = createBudgetCard();
  const form = createReleaseForm({
    onFile: (file) => void open({ file, name: file.name, answers: new Map() }),
    onExample: () => void (example && open(example)),
    onLayout: () => void (current && read(current)),
    onEdit: updateForecast,
    onRelease: () => void release().then(reveal),
    onAdd: () => attempt(addToStudy, form.errors),
    onCancel() {
      worker.cancel();
      updateForecast();
    },
  });

  const study = createStudyCard({
    onEdit: forecastStudy,
    onRelease: () => void (form.isBusy() || releaseStudy().then(reveal)),
    onDownload: () =>
      attempt(
        (data) => download('study.yaml', studyYaml(defineStudy(readStudy(data)).spec)),
        studyErrors,
      ),
  });
  // The form's question is not the study's, so its fields get none of the study's errors.
  const studyErrors = createErrorDisplay(
    () => ({ ...form.data.fields(), ...form.privacy.fields() }),
    study.action,
  );
  const reveal = (isMade: boolean): void => void (isMade && results.reveal());

  function attempt(act: (data: DataSet) => void, errors: ErrorDisplay): void {
    try {
      if (current?.outline) act(current);
    } catch (error) {
      errors.show(error).control.focus();
    }
  }

  function addToStudy(data: DataSet): void {
    study.add(readQuestion(data));
    form.say(`Added as question ${study.size()} of the study. Nothing is spent yet.`);
    forecastStudy();
  }

  /** Runs `work` behind the progress bar. It returns whether it came to its end. */
  async function runJob(work: () => Promise<boolean>, errors = form.errors): Promise<boolean> {
    const job = ++jobs;
    errors.clear();
    form.showStep({ stage: 'reading' });
    try {
      const isDone = await work();
      if (job === jobs) form.showIdle(isDone ? '' : 'Cancelled. Nothing was released or spent.');
      return isDone;
    } catch (error) {
      if (job !== jobs) return false;
      form.showIdle();
      errors.show(error).control.focus();
      return false;
    }
  }

  function showHistory(): void {
    results.show(receipts);
    budget.show(receipts);
    form.setReleased(receipts.length > 0);
  }

  function read(data: DataSet): Promise<boolean> {
    if (current) worker.cancel();
    current = data;
    data.outline = data.people = undefined;
    form.data.show(data.name, data === example);
    updateForecast();
    return runJob(async () => {
      const outline = await worker.run('inspect', sourceOf(data), (step) => form.showStep(step));
      if (!outline) return false;
      data.outline = outline;
      receipts = histories.get(outline.checksum) ?? [];
      histories.set(outline.checksum, receipts);
      form.data.show(data.name, data === example, outline);
      form.statistic.useData({
        columns: outline.columns,
        answers: data.answers,
        isExample: data === example,
      });
      showHistory();
      updateForecast();
      return true;
    });
  }

  function open(data: DataSet): Promise<boolean> {
    // The last file's results must not stand under this one's name.
    receipts = [];
    showHistory();
    form.data.forgetLayout();
    form.guesses.forget();
    study.clear();
    form.statistic.useData({ columns: [], answers: new Map(), isExample: false });
    return read(data);
  }

  /** Charges the form's budget for what `make` releases, if the total allows it. */
  async function spend(
    make: (
      data: DataSet,
      onStep: (step: Step) => void,
    ) => Promise<(Made & Pick<Receipt, 'spec'>) | undefined>,
    errors: ErrorDisplay,
  ): Promise<boolean> {
    const data = current;
    if (!data?.outline) return data ? read(data).then(() => false) : false;
    return runJob(async () => {
      const [charge, reading] = [form.privacy.readDesign().privacy, form.data.readLayout()];
      const charges = receipts.map((receipt) => receipt.charge);
      checkAffordable(charges, charge, form.privacy.readTotal());
      const made = await make(data, (step) => form.showStep(step));
      if (!made) return false;
      receipts.push({ ...made, charge, source: data.name, reading });
      showHistory();
      return true;
    }, errors);
  }

  function release(): Promise<boolean> {
    return spend((data, onStep) => {
      const [statistic, design] = [form.statistic.read(), form.privacy.readDesign()];
      const request = { ...sourceOf(data), missing: form.data.readMissing(), statistic, design };
      return worker.run('makeRelease', request, onStep);
    }, form.errors);
  }

  function releaseStudy(): Promise<boolean> {
    return spend(async (data, onStep) => {
      const spec = readStudy(data);
      const made = await worker.run('makeStudy', { ...sourceOf(data), spec }, onStep);
      return made && { ...made, spec };
    }, studyErrors);
  }

  async function start(): Promise<void> {
    const file = await exampleFile();
    example = { file, name: EXAMPLE_PATH, answers: exampleAnswers() };
    // A file of the user's own may have come first, and only the user may release from that.
    if (current || !(await open(example))) return;
    results.showOpening();
    if (!(await release())) showHistory();
  }

  void start();
  return [results.headline, form.node, study.node, results.details(budget.node)];
}
