export type Child = Node | string | false | null | undefined;

type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

const isShown = (child: Child): child is Node | string => Boolean(child);

/** Makes an element. Strings become text nodes, so nothing that a user wrote is ever parsed. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === false) continue;
    node.setAttribute(name, value === true ? '' : String(value));
  }
  fill(node, ...children);
  return node;
}

/** Replaces what an element holds. */
export function fill(node: Element, ...children: Child[]): void {
  node.replaceChildren(...children.filter(isShown));
}

/** Replaces what an element holds, and hides it while that is nothing. */
export function fillOrHide(node: HTMLElement, ...children: Child[]): void {
  fill(node, ...children);
  node.hidden = !node.hasChildNodes();
}

export function button(label: string, onClick: () => void, attributes: Attributes = {}) {
  const node = element('button', { type: 'button', ...attributes }, label);
  node.addEventListener('click', onClick);
  return node;
}

export const box = (className: string, ...children: Child[]) =>
  element('div', { class: className }, ...children);

export const note = (...children: Child[]) => element('p', { class: 'note' }, ...children);

export const strong = (text: string) => element('strong', {}, text);

export const card = (title: string, ...children: Child[]) =>
  element('section', { class: 'card', 'aria-label': title }, element('h2', {}, title), ...children);
