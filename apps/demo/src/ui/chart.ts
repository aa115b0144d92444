import { plot, type PlotOptions } from '@observablehq/plot';
import { box, type Child, element } from './element.js';

/** The page's colours, which follow the theme with no redrawing. */
export const COLOUR = {
  accent: 'var(--accent)',
  contrast: 'var(--contrast)',
  neutral: 'var(--neutral)',
  ink: 'var(--ink)',
  card: 'var(--card)',
};

export interface Chart {
  readonly node: HTMLElement;
  /** `description` is what a screen reader says in place of the picture. */
  draw(description: string, options: PlotOptions): void;
}

/** A plot that is drawn at the width it has, so that its type never shrinks. */
export function createChart(height: number): Chart {
  const node = box('chart');
  node.style.minHeight = `${height}px`;
  let current: PlotOptions | undefined;
  let width = 0;

  function render(): void {
    if (!current || width === 0) return;
    const axis = { labelAnchor: 'center', labelArrow: 'none', tickSize: 4 } as const;
    const svg = plot({
      marginTop: 12,
      marginRight: 14,
      marginBottom: 42,
      marginLeft: 56,
      ...current,
      width,
      height: current.height ?? height,
      x: { ...axis, ticks: Math.max(3, Math.floor(width / 90)), ...current.x },
      y: { ...axis, ticks: 5, ...current.y },
    });
    // The content security policy forbids Plot's inline sheet. charts.css stands in for it.
    svg.querySelector('style')?.remove();
    svg.setAttribute('role', 'img');
    node.replaceChildren(svg);
  }

  new ResizeObserver(() => {
    if (node.clientWidth === width) return;
    width = node.clientWidth;
    requestAnimationFrame(render);
  }).observe(node);

  return {
    node,
    draw(description, options) {
      current = { ...options, ariaLabel: description };
      render();
    },
  };
}

type Key = readonly [label: string, colour: string, shape?: 'dashed' | 'block'];

export function legend(...keys: Key[]): HTMLElement {
  const items = keys.map(([label, colour, shape]) => {
    const item = element('li', { class: shape }, label);
    item.style.setProperty('--key', colour);
    return item;
  });
  return element('ul', { class: 'legend' }, ...items);
}

export const figure = (title: string, ...children: Child[]) =>
  element('figure', {}, element('h3', {}, title), ...children);
