// A typedoc plugin. The sidebar lists the guides by title, in the order of the README's table, and
// then the API by subject. A name's subject follows from where it is declared.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Converter, DefaultTheme, ReflectionKind } from 'typedoc';
import { ROOT } from './layers.mjs';

/** In the sidebar's order. Paths are under `packages/`, without `src/`, and the longest match wins. */
const SUBJECTS = {
  'Reading data': ['data/', 'mechanisms/tables/', 'mechanisms/people/', 'mechanisms/expressions/'],
  Statistics: ['mechanisms/'],
  Regression: ['regression/'],
  Planning: ['mechanisms/planning/', 'mechanisms/definitions/outlook'],
  Releases: ['mechanisms/running/', 'mechanisms/release/', 'mechanisms/noise/', 'mechanisms/node/'],
  Intervals: ['deconv/'],
  Studies: ['dpboot/study/', 'dpboot/check/'],
  'Reports and wording': ['dpboot/'],
  'Budgets and ledgers': ['accountant/budget', 'accountant/target', 'dpboot/node/ledger'],
  Accounting: ['accountant/'],
  'Tradeoff functions': ['fdp/'],
  'Errors and numerics': ['numeric/'],
};

function subjectOf(reflection) {
  const { fileName } = reflection.project.getSymbolIdFromReflection(reflection);
  const [, layer, rest] = /.*packages\/(\w+)\/(?:src|dist)\/(.*)/.exec(fileName);
  const matches = Object.entries(SUBJECTS).flatMap(([subject, paths]) =>
    paths.filter((path) => `${layer}/${rest}`.startsWith(path)).map((path) => ({ subject, path })),
  );
  return matches.sort((a, b) => b.path.length - a.path.length)[0].subject;
}

/** @public typedoc calls it. */
export function load(app) {
  const readme = readFileSync(join(ROOT, 'README.md'), 'utf8');
  const order = [...readme.matchAll(/^\| *\[[^\]]+\]\(docs\/([\w-]+)\.md\)/gm)].map(
    ([, name]) => name,
  );
  const places = new Map();

  app.converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, guide) => {
    const name = basename(guide.name);
    if (!order.includes(name))
      app.logger.warn(`docs/${name}.md is not in the README's table of pages`);
    places.set(guide, [...order, name].indexOf(name));
    guide.name = /^# (.+)/.exec(guide.content[0].text)[1];
  });

  class Sidebar extends DefaultTheme {
    buildNavigation(project) {
      const link = (page) => ({
        text: page.name,
        path: this.router.getFullUrl(page),
        kind: page.kind,
      });
      const guides = [...places.keys()].sort((a, b) => places.get(a) - places.get(b));
      const isType = ({ kind }) =>
        +!!(kind & (ReflectionKind.Interface | ReflectionKind.TypeAlias));
      const names = project.children
        .flatMap((entry) => entry.children)
        .filter((name) => !name.isReference())
        .sort((a, b) => isType(a) - isType(b) || a.name.localeCompare(b.name, 'en'));
      const subjects = Object.keys(SUBJECTS).map((text) => ({
        text,
        children: names.filter((name) => subjectOf(name) === text).map(link),
      }));
      return [
        ...guides.map(link),
        { text: 'API by subject', children: subjects },
        { text: 'API by package', children: project.children.map(link) },
      ];
    }
  }
  app.renderer.defineTheme('sidebar', Sidebar);
}
