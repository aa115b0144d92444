import { element } from './element.js';

/** Shows the view that the address names, or else the first. Each is built when first shown. */
export function startNavigation(views: Readonly<Record<string, () => HTMLElement[]>>): void {
  const names = Object.keys(views);
  const built = new Set<string>();

  function show(): void {
    const current = names.find((name) => location.hash === `#${name}`) ?? names[0];
    for (const name of names) {
      const section = document.getElementById(`${name}-view`)!;
      const link = document.querySelector(`nav a[href="#${name}"]`)!;
      section.hidden = name !== current;
      link.ariaCurrent = section.hidden ? null : 'page';
      if (section.hidden) continue;
      document.title = `${link.textContent} · dpboot`;
      if (!built.has(name))
        section.append(element('div', { class: 'workbench' }, ...views[name]()));
      built.add(name);
    }
  }

  addEventListener('hashchange', show);
  show();
}
