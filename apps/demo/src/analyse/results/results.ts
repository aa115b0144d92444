import { formatInterval, type Interval, type IntervalMethod, type IntervalScope } from 'dpboot';
import { asSentence } from '../../ui/blame.js';
import { download } from '../../ui/download.js';
import { box, type Child, element, fill, note } from '../../ui/element.js';
import { selectField } from '../../ui/fields.js';
import { percent } from '../../ui/numbers.js';
import { createWorkerClient } from '../../worker/client.js';
import { latestOnly } from '../../worker/latest-only.js';
import { adviceInPageTerms } from '../advice.js';
import { createDistributionCard } from './distribution-card.js';
import { createExportCard } from './export-card.js';
import { type Receipt, titleOf } from '../receipt.js';

const LEVELS = [0.5, 0.8, 0.9, 0.95, 0.99, 0.999].map(
  (level) => [String(level), percent(level)] as const,
);

const METHODS: [IntervalMethod, string][] = [
  ['calibrated', 'Calibrated (ours)'],
  ['deconvolution', 'Deconvolution (paper)'],
  ['asymptotic', 'Asymptotic (paper)'],
];

const SCOPES: [IntervalScope, string][] = [
  ['population', 'A sample'],
  ['sample', 'The whole population'],
];

/** A lone interval, in large type. */
function headlineOf([interval, ...others]: readonly Interval[]): Child {
  if (others.length > 0) return null;
  return element('p', { class: 'headline' }, formatInterval(interval).range);
}

const OPENING = 'Making a first release from the example…';

/** All that is shown of a release. Its worker is its own, and never gets the data. */
export function createResults(onLevel: () => void) {
  const worker = createWorkerClient();
  let receipts: readonly Receipt[] = [];

  const level = selectField('Level', LEVELS, { value: '0.95' });
  const method = selectField('Method', METHODS);
  const scope = selectField('The data is', SCOPES);
  const history = element('select', { 'aria-label': 'Release shown', class: 'history' });
  const title = element('h2', {}, 'Result');
  const summary = element('div', { class: 'fields', 'aria-live': 'polite' }, note(OPENING));
  const tables = box('tables');

  // The content security policy forbids a style element, but allows a sheet made in script.
  const sheet = new CSSStyleSheet();
  document.adoptedStyleSheets.push(sheet);
  const choices = box(
    'reading',
    level.node,
    method.node,
    scope.node,
    note('Changing these is free. They use the release, and never the data.'),
  );
  const headline = element(
    'section',
    { class: 'card', 'aria-label': 'Result' },
    box('spread', title, history),
    box('result', summary, choices),
    tables,
  );
  history.hidden = choices.hidden = true;

  const wanted = () => ({
    level: Number(level.control.value),
    method: method.control.value as IntervalMethod,
    scope: scope.control.value as IntervalScope,
  });

  const refresh = latestOnly(async (isOutdated) => {
    const receipt = receipts.at(history.selectedIndex);
    if (!receipt) return;
    const { release, source, reading, spec } = receipt;
    const [choice, options] = [distribution.choiceIn(release), wanted()];
    headline.ariaBusy = 'true';
    exports.offer(receipt);
    try {
      const found = await worker.run('interpret', { release, choice, options });
      if (!found || isOutdated()) return;
      method.showError();
      title.textContent = titleOf(release);
      fill(summary, headlineOf(found.intervals));
      sheet.replaceSync(found.css);
      // The library has escaped all of the text in it.
      tables.innerHTML = found.html;
      for (const caution of tables.querySelectorAll('.caution')) {
        caution.textContent = adviceInPageTerms(caution.textContent);
      }
      distribution.show(found.chosen);
      choices.hidden = exports.node.hidden = false;
      headline.ariaBusy = null;
      const written = await worker.run('recipes', { release, source, reading, spec, options });
      if (written && !isOutdated()) exports.show(written);
    } catch (error) {
      if (isOutdated()) return;
      method.showError(asSentence(error));
      showNothing(titleOf(release), 'This method gives no interval here.');
      choices.hidden = exports.node.hidden = false;
    } finally {
      headline.ariaBusy = null;
    }
  });

  const distribution = createDistributionCard(refresh);
  const exports = createExportCard((format) => {
    const { release } = receipts[history.selectedIndex];
    worker.run('report', { release, format, options: wanted() }).then(
      (text) => text && download(format === 'html' ? 'report.html' : 'results.csv', text),
      (error: unknown) => method.showError(asSentence(error)),
    );
  });
  distribution.node.hidden = exports.node.hidden = true;
  level.control.addEventListener('input', onLevel);
  headline.addEventListener('input', refresh);

  function showNothing(heading: string, reason: string): void {
    title.textContent = heading;
    fill(summary, note(reason));
    fill(tables);
    distribution.node.hidden = true;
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
