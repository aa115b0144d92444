import { button, element } from './element.js';

export interface ProgressBar {
  readonly node: HTMLElement;
  /** With no share done, the bar only shows that work goes on. */
  show(text: string, share?: number): void;
  hide(): void;
}

/** A bar with a button to cancel. If it has the focus when it goes, `successor` gets it. */
export function createProgressBar(onCancel: () => void, successor: HTMLElement): ProgressBar {
  const bar = element('progress', { 'aria-label': 'Progress' });
  const label = element('span', { class: 'note' });
  const cancel = button('Cancel', onCancel);
  const node = element('div', { class: 'progress', hidden: true }, label, bar, cancel);
  return {
    node,
    show(text, share) {
      node.hidden = false;
      label.textContent = text;
      if (share === undefined) bar.removeAttribute('value');
      else bar.value = share;
    },
    hide() {
      if (document.activeElement === cancel) successor.focus();
      node.hidden = true;
    },
  };
}
