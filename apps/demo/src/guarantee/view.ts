import { box, card, element, fill, note } from '../ui/element.js';
import { createWorkerClient } from '../worker/client.js';
import { latestOnly } from '../worker/latest-only.js';
import { createCurves } from './curves.js';
import { attackSummary, epsilonSummary } from './plain-words.js';
import { createSettingForm } from './setting-form.js';

/** Work that ends sooner than this shows no progress bar, which would only flicker. */
const PATIENCE_MILLISECONDS = 400;

export function guaranteeView(): HTMLElement[] {
  const worker = createWorkerClient();
  const summary = element('div', { class: 'fields', 'aria-live': 'polite' }, note('Certifying…'));
  const curves = createCurves();
  const attack = box('fields');
  const headline = card('The guarantee', summary);
  const details = box(
    'stack',
    card('Certified, and in the limit', curves.node),
    card('What the best attack can do', attack),
  );
  function fade(isStale: boolean): void {
    for (const node of [headline, details]) node.classList.toggle('stale', isStale);
  }

  const update = latestOnly(async (isOutdated) => {
    const timer = setTimeout(() => form.progress.show('Certifying…'), PATIENCE_MILLISECONDS);
    form.errors.clear();
    form.status.textContent = '';
    // Results stay faded after a failure, because they then describe an earlier setting.
    fade(true);
    try {
      const assessment = await worker.run('assess', form.read());
      if (!assessment) {
        form.status.textContent = 'Cancelled. The faded results are for an earlier setting.';
        return;
      }
      fill(summary, ...epsilonSummary(assessment));
      fill(attack, ...attackSummary(assessment));
      curves.show(assessment);
      fade(isOutdated());
    } catch (error) {
      form.errors.show(error);
    } finally {
      clearTimeout(timer);
      form.progress.hide();
    }
  });

  const form = createSettingForm(update, () => worker.cancel());
  update();
  return [headline, form.node, details];
}
