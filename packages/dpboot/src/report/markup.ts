import { printable } from '@dpboot/numeric';

/** HTML that this package wrote. Anything else that goes into a page is escaped. */
export interface Markup {
  readonly source: string;
}

type Content = string | number | Markup | readonly Content[];

function render(content: Content): string {
  if (typeof content === 'object') {
    return 'source' in content ? content.source : content.map(render).join('');
  }
  return printable(String(content)).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** A template whose values stay text, in elements and in quoted attributes. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return { source: String.raw({ raw: parts }, ...values.map(render)) };
}

/** A paragraph for each text that is not empty. */
export function paragraphs(texts: readonly string[], style?: string): Markup[] {
  const attribute = style === undefined ? [] : markup` class="${style}"`;
  return texts.filter(Boolean).map((text) => markup`<p${attribute}>${text}</p>\n`);
}
