import { describeStatistic, type IntervalMethod } from 'dpboot';
import { asSentence } from '../ui/blame.js';
import { box, element, fill, note } from '../ui/element.js';
import { pair, selectField } from '../ui/fields.js';
import { percent } from '../ui/numbers.js';
import { createWorkerClient } from '../worker/client.js';
import { latestOnly } from '../worker/latest-only.js';
import { createDistributionCard } from './distribution-card.js';
import { createExportCard } from './export-card.js';
import { cautions, intervalSummary } from './interval-summary.js';
import type { Receipt } from './receipt.js';

const LEVELS = [0.5, 0.8, 0.9, 0.95, 0.99, 0.999].map(
  (level) => [String(level), percent(level)] as const,
);

const METHODS: [IntervalMethod, string][] = [
  ['calibrated', 'Calibrated (ours)'],
  ['deconvolution', 'Deconvolution (paper)'],
  ['asymptotic', 'Asymptotic (paper)'],
];

const OPENING = 'Making a first release from the example…';

/** All that is shown of a release. Its worker is its own, and never gets the data. */
export function createResults(onLevel: () => void) {
  const worker = createWorkerClient();
  let receipts: readonly Receipt[] = [];

  const level = selectField('Level', LEVELS, { value: '0.95' });
  const method = selectField('Method', METHODS, {
    hint: 'Changing these is free. They use the release, and never the data.',
  });
  const history = element('select', { 'aria-label': 'Release shown', class: 'history' });
  const title = element('h2', {}, 'Result');
  const summary = element('div', { class: 'fields', 'aria-live': 'polite' }, note(OPENING));
  const warnings = box('fields');
  const choices = pair(level, method);
  const headline = element(
    'section',
    { class: 'card', 'aria-label': 'Result' },
    box('spread', title, history),
    box('result', summary, choices),
    warnings,
  );
  history.hidden = choices.hidden = warnings.hidden = true;

  const refresh = latestOnly(async (isOutdated) => {
    const receipt = receipts.at(history.selectedIndex);
    if (!receipt) return;
    const { release, guarantee, file, reading } = receipt;
    const parameter = distribution.parameterOf(release);
    const wanted = {
      level: Number(level.control.value),
      method: method.control.value as IntervalMethod,
    };
    headline.ariaBusy = 'true';
    exports.offer(release, guarantee);
    try {
      const found = await worker.run('interpret', { release, parameter, ...wanted });
      if (!found || isOutdated()) return;
      method.showError();
      title.textContent = describeStatistic(release.statistic);
      fill(summary, ...intervalSummary(release, found.intervals));
      fill(warnings, ...cautions(found.intervals));
      warnings.hidden = !warnings.hasChildNodes();
      distribution.show(release, found);
      choices.hidden = distribution.node.hidden = exports.node.hidden = false;
      headline.ariaBusy = null;
      const written = await worker.run('recipes', { release, source: file, reading, ...wanted });
      if (written && !isOutdated()) exports.show(written);
    } catch (error) {
      if (isOutdated()) return;
      method.showError(asSentence(error));
      showNothing(describeStatistic(release.statistic), 'This method gives no interval here.');
      choices.hidden = exports.node.hidden = false;
    } finally {
      headline.ariaBusy = null;
    }
  });

  const distribution = createDistributionCard(refresh);
  const exports = createExportCard();
  distribution.node.hidden = exports.node.hidden = true;
  level.control.addEventListener('input', onLevel);
  headline.addEventListener('input', refresh);

  function showNothing(heading: string, reason: string): void {
    title.textContent = heading;
    fill(summary, note(reason));
    warnings.hidden = distribution.node.hidden = true;
  }

  return {
    headline,
    details: (budget: HTMLElement) => box('stack', distribution.node, budget, exports.node),
    level: () => Number(level.control.value),
    reveal: () => headline.scrollIntoView({ block: 'nearest' }),
    showOpening: () => showNothing('Result', OPENING),
    /** Shows the last of a file's releases, and lets the user go back to the others. */
    show(all: readonly Receipt[]): void {
      receipts = all;
      const names = all.map((_, index) => `Release ${index + 1} of ${all.length}`);
      fill(history, ...names.map((name) => element('option', {}, name)));
      history.selectedIndex = all.length - 1;
      history.hidden = all.length < 2;
      refresh();
      if (all.length > 0) return;
      choices.hidden = exports.node.hidden = true;
      showNothing(
        'Nothing released yet',
        'Choose a statistic, give its bounds and a budget, then release. The intervals will show here.',
      );
    },
  };
}
