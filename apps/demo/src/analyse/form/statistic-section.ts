import { catalogue, type CatalogueEntry, type Setting } from 'dpboot';
import type { FieldsByArgument } from '../../ui/blame.js';
import { box, element, fill, fillOrHide } from '../../ui/element.js';
import { disclosure, fieldset, selectField } from '../../ui/fields.js';
import type { StatisticRequest } from '../tasks/requests.js';
import { type Answers, type ColumnField, createColumns } from './column-fields.js';
import { type Part, partFor } from './setting-parts.js';

interface OpenData {
  readonly columns: readonly string[];
  readonly answers: Answers;
  /** Only the example data opens on the catalogue's examples. */
  readonly isExample: boolean;
}

/** The choice of a statistic, and the fields that the catalogue lists for the chosen one. */
export function createStatisticSection() {
  const choice = selectField(
    'Estimate',
    catalogue.map(({ name, title }) => [name, title]),
  );
  const [own, common] = [box('fields'), box('fields')];
  const inUse = element('span', { class: 'tag' });
  const more = disclosure(element('span', {}, 'Filter, groups, weights and more ', inUse), common);
  const node = fieldset('2. Question', choice.node, own, more);
  const entry = (): CatalogueEntry => catalogue[choice.control.selectedIndex];
  let data: OpenData = { columns: [], answers: new Map(), isExample: false };
  let parts: Part[] = [];

  function rebuild(): void {
    const { name, settings, example } = entry();
    const context = { columns: createColumns(data.columns), answers: data.answers };
    const columns = new Map<string, ColumnField>();
    const build = (setting: Setting, keys: string[]): Part =>
      partFor(setting, {
        ...{ context, columns, keys },
        example: data.isExample ? example[setting.key] : undefined,
      });
    // The common settings come first, since the others may name a derived column.
    const commonParts = entry().common.map((setting) => build(setting, [`common ${setting.key}`]));
    // A column that was chosen for one statistic is offered to the next.
    const ownParts = settings.map((setting) =>
      build(setting, [
        `${name} ${setting.key}`,
        ...(setting.optional ? [] : [`last ${setting.key} ${'holds' in setting && setting.holds}`]),
      ]),
    );
    parts = [...ownParts, ...commonParts];
    fill(own, ...ownParts.map((part) => part.node));
    fill(common, ...commonParts.map((part) => part.node));
    own.hidden = ownParts.length === 0;
    if (own.hidden) more.open = true;
    showInUse();
  }

  /** A setting that is folded away still counts, so the fold names it. */
  function showInUse(): void {
    const used = parts.filter((part) => common.contains(part.node) && !part.isBlank());
    fillOrHide(inUse, used.map(({ setting }) => setting.label).join(', '));
  }

  choice.control.addEventListener('input', rebuild);
  node.addEventListener('input', showInUse);
  rebuild();

  const isLeftOut = (part: Part): boolean => Boolean(part.setting.optional) && part.isBlank();
  return {
    node,
    useData(next: OpenData): void {
      data = next;
      rebuild();
    },
    fields: (): FieldsByArgument =>
      Object.fromEntries(parts.flatMap((part) => Object.entries(part.fields()))),
    /** The column that says which rows are one person's, whatever else is still blank. */
    person(): string | undefined {
      const part = parts.find(({ setting }) => setting.key === 'person');
      return part && !part.isBlank() ? (part.read() as string) : undefined;
    },
    read: (): StatisticRequest => ({
      name: entry().name,
      settings: Object.fromEntries(
        parts.filter((part) => !isLeftOut(part)).map((part) => [part.setting.key, part.read()]),
      ),
    }),
  };
}
