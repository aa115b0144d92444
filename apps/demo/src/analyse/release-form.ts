import { asSentence, createErrorDisplay } from '../ui/blame.js';
import { box, element, fill, note } from '../ui/element.js';
import { EntryError } from '../ui/entries.js';
import { createField, form } from '../ui/fields.js';
import { createProgressBar } from '../ui/progress.js';
import { createDataSection, type DataEvents } from './data-section.js';
import type { Step } from './data-tasks.js';
import { createPrivacySection } from './privacy-section.js';
import { createStatisticSection } from './statistic-section.js';

interface FormEvents extends DataEvents {
  /** The user has paused after a change. */
  onEdit(): void;
  onRelease(): void;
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
  const privacy = createPrivacySection();
  const forecast = element('div', {
    class: 'callout forecast',
    role: 'status',
    'aria-label': 'Forecast',
  });
  const submit = element('button', { class: 'primary', type: 'submit' }, 'Release');
  const action = createField([submit], [submit]);
  const progress = createProgressBar(() => events.onCancel(), submit);
  const status = element('p', { class: 'note', role: 'status' });
  const fields = () => ({ ...data.fields(), ...statistic.fields(), ...privacy.fields() });
  const errors = createErrorDisplay(fields, action);

  const node = form(
    'Release',
    () => submit.ariaDisabled || events.onRelease(),
    data.node,
    statistic.node,
    privacy.node,
    box('fields', forecast, action.node, progress.node, status),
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
  });
  statistic.node.addEventListener('input', ({ target }) => {
    if (target instanceof HTMLSelectElement) privacy.setGuess('');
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
    errors,
    showForecast,
    /** A field that is only blank so far gets a prompt, and no error. */
    showNoForecast(error: unknown): void {
      const isBlank = error instanceof EntryError && error.isBlank;
      if (!isBlank) errors.show(error);
      const prompt = isBlank ? asSentence(error) : 'Mend the marked field.';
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
      submit.textContent = isReleased ? 'Release again, and spend more' : 'Release';
    },
  };
}
