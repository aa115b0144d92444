import { asSentence, createErrorDisplay } from '../../ui/blame.js';
import { box, button, element, fill, note } from '../../ui/element.js';
import { EntryError } from '../../ui/entries.js';
import { createField, fieldset, form } from '../../ui/fields.js';
import { createProgressBar } from '../../ui/progress.js';
import { createDataSection, type DataEvents } from './data-section.js';
import type { Step } from '../tasks/data-tasks.js';
import { createGuessFields } from './guess-fields.js';
import { createPrivacySection } from './privacy-section.js';
import { createStatisticSection } from './statistic-section.js';

interface FormEvents extends DataEvents {
  /** The user has paused after a change. */
  onEdit(): void;
  onRelease(): void;
  onAdd(): void;
  onCancel(): void;
}

/** Long enough that a half-typed number such as "1e-" draws no error. */
const PAUSE_MILLISECONDS = 350;

const STAGES: Record<Step['stage'], string> = {
  reading: 'Reading the file…',
  planning: 'Certifying the noise…',
  resampling: 'Resampling…',
};

/** The three sections, then the forecast and the button that spends. */
export function createReleaseForm(events: FormEvents) {
  const data = createDataSection(events);
  const statistic = createStatisticSection();
  const guesses = createGuessFields();
  const privacy = createPrivacySection(guesses.node);
  const forecast = element('div', {
    class: 'callout forecast',
    role: 'status',
    'aria-label': 'Forecast',
  });
  const submit = element('button', { class: 'primary', type: 'submit' }, 'Release');
  const action = createField(
    [submit],
    [
      box(
        'actions',
        submit,
        button('Add to study', () => events.onAdd()),
      ),
    ],
  );
  const progress = createProgressBar(() => events.onCancel(), submit);
  const status = element('p', { class: 'note', role: 'status' });
  const fields = () => ({
    ...data.fields(),
    ...statistic.fields(),
    ...privacy.fields(),
    ...guesses.fields(),
  });
  const errors = createErrorDisplay(fields, action);

  const node = form(
    'Release',
    () => submit.ariaDisabled || events.onRelease(),
    data.node,
    statistic.node,
    fieldset('3. Budget', privacy.options),
    // It stays in view, so that the price and the width are seen beside the button.
    box('fields spend', privacy.charge, forecast, action.node, progress.node, status),
  );
  // Spending cannot be undone, so Enter in a field must not do it.
  node.addEventListener('keydown', (event) => {
    const { key, target } = event;
    if (key === 'Enter' && target instanceof HTMLInputElement && target.type === 'text') {
      event.preventDefault();
    }
  });

  // Nor must a double click do it twice.
  submit.addEventListener('click', (event) => event.detail > 1 && event.preventDefault());

  let pause: ReturnType<typeof setTimeout> | undefined;
  node.addEventListener('input', () => {
    forecast.classList.add('stale');
    clearTimeout(pause);
    pause = setTimeout(() => events.onEdit(), PAUSE_MILLISECONDS);
  });
  node.addEventListener('input', ({ target }) => {
    if (target instanceof HTMLInputElement && target.type === 'file') return;
    errors.clear();
    status.textContent = '';
  });

  function showForecast(...content: Parameters<typeof note>): void {
    forecast.classList.remove('stale');
    fill(forecast, ...content);
  }

  return {
    node,
    data,
    statistic,
    privacy,
    guesses,
    errors,
    say: (message: string): void => void (status.textContent = message),
    isBusy: (): boolean => Boolean(submit.ariaDisabled),
    showForecast,
    /** A field that is only blank so far gets a prompt, and no error. */
    showNoForecast(error: unknown): void {
      const isBlank = error instanceof EntryError && error.isBlank;
      const label = isBlank ? undefined : errors.show(error).label;
      const prompt = isBlank
        ? asSentence(error)
        : `Mend ${label ? `“${label}”` : 'the marked field'}.`;
      privacy.showPlan();
      showForecast(note(`${prompt} The width to expect will show here.`));
    },
    showStep({ stage, share }: Step): void {
      submit.ariaDisabled = 'true';
      status.textContent = '';
      progress.show(STAGES[stage], share);
    },
    showIdle(message = ''): void {
      submit.ariaDisabled = null;
      status.textContent = message;
      progress.hide();
    },
    setReleased(isReleased: boolean): void {
      submit.textContent = isReleased ? 'Release again' : 'Release';
    },
  };
}
