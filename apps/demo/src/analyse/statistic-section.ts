import type { FieldsByArgument } from '../ui/blame.js';
import { box, fill } from '../ui/element.js';
import { choicesOf, fieldset, selectField } from '../ui/fields.js';
import { type StatisticName, type StatisticRequest, STATISTICS } from './catalogue.js';
import type { Context } from './column-fields.js';
import { type Part, PARTS } from './statistic-parts.js';

/** The choice of a statistic, and the fields that the chosen one needs. */
export function createStatisticSection() {
  const choice = selectField('Estimate', choicesOf(STATISTICS));
  const settings = box('fields');
  const name = (): StatisticName => choice.control.value as StatisticName;
  let context: Context = { columns: [], answers: new Map() };
  let parts: Part[] = [];

  function rebuild(): void {
    parts = PARTS[name()].map((makePart) => makePart(context));
    fill(settings, ...parts.flatMap(({ nodes }) => nodes));
  }
  choice.control.addEventListener('input', rebuild);
  rebuild();

  return {
    node: fieldset('2. Statistic', choice.node, settings),
    useData(next: Context): void {
      context = next;
      rebuild();
    },
    fields: (): FieldsByArgument =>
      Object.fromEntries(parts.flatMap((part) => Object.entries(part.fields()))),
    read: (): StatisticRequest => ({
      name: name(),
      settings: Object.fromEntries(parts.flatMap((part) => Object.entries(part.read()))),
    }),
  };
}
