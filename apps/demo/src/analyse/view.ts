import { note } from '../ui/element.js';
import { createWorkerClient } from '../worker/client.js';
import { latestOnly } from '../worker/latest-only.js';
import { createBudgetCard } from './budget-card.js';
import type { Answers } from './column-fields.js';
import type { Outline } from './data-tasks.js';
import { EXAMPLE_PATH, EXAMPLE_SD, exampleAnswers, exampleFile } from './example.js';
import { forecastNote } from './forecast-note.js';
import type { Receipt } from './receipt.js';
import { createReleaseForm } from './release-form.js';
import { createResults } from './results.js';
import { checkAffordable } from './spending.js';

interface DataSet {
  readonly file: Blob;
  readonly name: string;
  readonly answers: Answers;
  /** Missing until the file has been read through. */
  outline?: Outline;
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

  const updateForecast = latestOnly(async (isOutdated) => {
    const n = current?.outline?.rows;
    if (n === undefined) return form.showForecast(note('The width to expect will show here.'));
    try {
      budget.show(receipts, form.privacy.readTotal());
      const statistic = form.statistic.read();
      const options = {
        ...form.privacy.readDesign(),
        n,
        sd: form.privacy.readSd(),
        level: results.level(),
      };
      const plan = await worker.run('forecast', { statistic, options });
      if (plan && !isOutdated()) form.showForecast(...forecastNote(plan, options.sd));
    } catch (error) {
      if (!isOutdated()) form.showNoForecast(error);
    }
  });

  const results = createResults(updateForecast);
  const budget = createBudgetCard();
  const form = createReleaseForm({
    onFile: (file) => void open({ file, name: file.name, answers: new Map() }),
    onExample: () => void (example && open(example)),
    onLayout: () => void (current && read(current)),
    onEdit: updateForecast,
    onRelease: () => void release().then((isMade) => isMade && results.reveal()),
    onCancel() {
      worker.cancel();
      updateForecast();
    },
  });

  /** Runs `work` behind the progress bar. It returns whether it came to its end. */
  async function runJob(work: () => Promise<boolean>): Promise<boolean> {
    const job = ++jobs;
    form.errors.clear();
    form.showStep({ stage: 'reading' });
    try {
      const isDone = await work();
      if (job === jobs) form.showIdle(isDone ? '' : 'Cancelled. Nothing was released or spent.');
      return isDone;
    } catch (error) {
      if (job !== jobs) return false;
      form.showIdle();
      form.errors.show(error).control.focus();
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
    data.outline = undefined;
    form.data.show(data.name, data === example);
    updateForecast();
    return runJob(async () => {
      const source = { file: data.file, reading: form.data.readLayout() };
      const outline = await worker.run('inspect', source, (step) => form.showStep(step));
      if (!outline) return false;
      data.outline = outline;
      receipts = histories.get(outline.checksum) ?? [];
      histories.set(outline.checksum, receipts);
      form.data.show(data.name, data === example, outline);
      form.statistic.useData({ columns: outline.columns, answers: data.answers });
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
    form.privacy.setGuess('');
    form.statistic.useData({ columns: [], answers: new Map() });
    return read(data);
  }

  async function release(): Promise<boolean> {
    const data = current;
    if (!data?.outline) return data ? read(data).then(() => false) : false;
    return runJob(async () => {
      const request = {
        file: data.file,
        reading: form.data.readLayout(),
        missing: form.data.readMissing(),
        statistic: form.statistic.read(),
        design: form.privacy.readDesign(),
      };
      const charge = request.design.privacy;
      checkAffordable(
        receipts.map((receipt) => receipt.charge),
        charge,
        form.privacy.readTotal(),
      );
      const made = await worker.run('makeRelease', request, (step) => form.showStep(step));
      if (!made) return false;
      receipts.push({ ...made, charge, file: data.name, reading: request.reading });
      showHistory();
      return true;
    });
  }

  async function start(): Promise<void> {
    const file = await exampleFile();
    example = { file, name: EXAMPLE_PATH, answers: exampleAnswers() };
    // A file of the user's own may have come first, and only the user may release from that.
    if (current || !(await open(example))) return;
    form.privacy.setGuess(EXAMPLE_SD);
    updateForecast();
    results.showOpening();
    if (!(await release())) showHistory();
  }

  void start();
  return [results.headline, form.node, results.details(budget.node)];
}
