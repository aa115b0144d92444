import type { Release } from 'dpboot';
import { box, button, card, element, fill, note } from '../ui/element.js';
import type { Recipes } from './recipes.js';

function snippet(title: string) {
  const code = element('pre', { 'aria-label': title, role: 'group' });
  const status = element('span', { class: 'note', role: 'status' });

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(code.textContent);
      status.textContent = 'Copied';
    } catch {
      // The clipboard needs HTTPS and the browser's leave.
      getSelection()?.selectAllChildren(code);
      status.textContent = 'Selected: copy it with your keyboard';
    }
  }

  const copier = button('Copy', () => void copy(), {
    'aria-label': `Copy the ${title.toLowerCase()}`,
  });
  return {
    node: box(
      'field',
      box('spread', element('h3', {}, title), box('spread', status, copier)),
      code,
    ),
    /** With no text, it waits for some. */
    show(text?: string): void {
      code.textContent = text?.trimEnd() ?? 'Writing…';
      copier.disabled = text === undefined;
      status.textContent = '';
    },
  };
}

/** The release as a file, and the ways to make one like it outside the browser. */
export function createExportCard() {
  const download = element(
    'a',
    { class: 'button', download: 'release.json' },
    'Download the release',
  );
  const [command, code] = [snippet('Command'), snippet('Code')];
  const guarantee = box('field');
  let offered: Release | undefined;
  return {
    node: card(
      'Take it with you',
      box(
        'spread',
        element(
          'p',
          {},
          'The release can be published, and gives intervals at any level for free.',
        ),
        download,
      ),
      guarantee,
      command.node,
      code.node,
      note('Running either one draws new noise, and spends the budget again.'),
    ),
    offer(release: Release, paragraphs: readonly string[]): void {
      if (release === offered) return;
      offered = release;
      fill(guarantee, ...paragraphs.map((text) => note(text)));
      for (const outdated of [command, code]) outdated.show();
      URL.revokeObjectURL(download.href);
      download.href = URL.createObjectURL(
        new Blob([`${JSON.stringify(release)}\n`], { type: 'application/json' }),
      );
    },
    show(recipes: Recipes): void {
      command.show(recipes.command);
      code.show(recipes.code);
    },
  };
}
