import type { Release } from '@dpboot/mechanisms';
import { printable } from '@dpboot/numeric';
import { exactly } from '../wording/decimal.js';
import { recipeOf, type RecipeOptions } from './recipe.js';

/**
 * A program for Node, valid as JavaScript and as TypeScript, that makes a release like this one.
 * Running it draws new noise, and spends the budget again.
 *
 * @example
 * ```ts
 * import { equivalentCode, privateBootstrap, proportion } from 'dpboot';
 *
 * const release = privateBootstrap({ smoker: [0, 1, 0] }, proportion({ column: 'smoker' }), {
 *   privacy: { epsilon: 1, delta: 1e-6 },
 * });
 * console.log(equivalentCode(release, { source: 'survey.csv', level: 0.9 }));
 * ```
 */
export function equivalentCode(release: Release, options: RecipeOptions = {}): string {
  const { source, reading, statistic, bootstrap, intervals } = recipeOf(release, options);
  const imports = ['confidenceIntervals', 'privateBootstrap', statistic.name].sort().join(', ');
  const read = ['columns: statistic.columns', ...members(reading)].join(', ');
  const wanted = members(intervals).length > 0 ? `, ${literal(intervals)}` : '';
  return [
    `import { ${imports} } from 'dpboot';`,
    `import { readTable } from 'dpboot/node';`,
    '',
    `const statistic = ${statistic.name}(${literal(statistic.settings)});`,
    `const table = await readTable(${literal(source)}, { ${read} });`,
    'const release = privateBootstrap(table, statistic, {',
    ...members(bootstrap).map((member) => `  ${member},`),
    '});',
    `console.log(confidenceIntervals(release${wanted}));`,
    '',
  ].join('\n');
}

function members(object: object): string[] {
  return Object.entries(object).map(([key, value]) => {
    // Written plainly, this one key would set the prototype.
    if (key === '__proto__') return `[${literal(key)}]: ${literal(value)}`;
    return `${/^[a-z_]\w*$/i.test(key) ? key : literal(key)}: ${literal(value)}`;
  });
}

function literal(value: unknown): string {
  if (typeof value === 'number') return exactly(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value === 'object' && value !== null) {
    const list = members(value).join(', ');
    return list ? `{ ${list} }` : '{}';
  }
  const json = printable(JSON.stringify(value));
  return typeof value === 'string' && !value.includes("'") ? `'${json.slice(1, -1)}'` : json;
}
