import { isStudyRelease } from 'dpboot';
import { download } from '../../ui/download.js';
import { box, button, card, element, fill, note } from '../../ui/element.js';
import type { Receipt } from '../receipt.js';
import type { Recipes } from '../tasks/recipes.js';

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

/** The release and its report as files, and the ways to make one like it outside the browser. */
export function createExportCard(write: (format: 'html' | 'csv') => void) {
  const [command, code] = [snippet('Command'), snippet('Code')];
  const guarantee = box('field');
  let offered: Receipt | undefined;
  let file = '';
  const table = button('Download the table', () => write('csv'));
  const study = button('Download its study file', () => download('study.yaml', file));
  return {
    node: card(
      'Take it with you',
      element(
        'p',
        {},
        'These can be published. The release gives intervals at any level for free.',
      ),
      box(
        'buttons',
        button('Download the report', () => write('html')),
        button('Download the release', () =>
          download('release.json', `${JSON.stringify(offered?.release)}\n`),
        ),
        table,
        study,
      ),
      guarantee,
      command.node,
      code.node,
      note('Running either one draws new noise, and spends the budget again.'),
    ),
    offer(receipt: Receipt): void {
      if (receipt === offered) return;
      offered = receipt;
      fill(guarantee, ...receipt.guarantee.map((text) => note(text)));
      for (const outdated of [command, code]) outdated.show();
      table.hidden = !isStudyRelease(receipt.release);
      study.hidden = true;
    },
    show(recipes: Recipes): void {
      command.show(recipes.command);
      code.show(recipes.code);
      file = recipes.studyFile ?? '';
      study.hidden = !file;
    },
  };
}
