import type { Element, ElementContent, Nodes } from 'hast';

export function element(
  tagName: string,
  properties: Element['properties'],
  ...children: (ElementContent | string)[]
): Element {
  return {
    type: 'element',
    tagName,
    properties,
    children: children.map((child) => (typeof child === 'string' ? { type: 'text', value: child } : child)),
  };
}

/** HTML that Cairn made itself, with the words that it shows. No note can make one, since they are added after sanitising. */
export function trusted(html: string, text = ''): ElementContent {
  return { type: 'raw', value: html, data: { text } } as unknown as ElementContent;
}

const INLINE = /^(?:a|span|em|strong|code|mark|del|b|i|u|sub|sup|kbd)$/;

export function textOf(node: Nodes): string {
  if (node.type === 'text') return node.value;
  if (!('children' in node)) return (node.data as { text?: string } | undefined)?.text ?? '';
  const inner = node.children.map(textOf).join('');
  return node.type === 'element' && !INLINE.test(node.tagName) ? `${inner} ` : inner;
}

/** Parents first. It is several times as fast as a general visitor. */
export function eachElement(parent: { children: Nodes[] }, visit: (element: Element) => void): void {
  for (const child of parent.children) {
    if (child.type !== 'element') continue;
    visit(child);
    eachElement(child, visit);
  }
}
