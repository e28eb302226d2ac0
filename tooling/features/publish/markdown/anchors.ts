import Slugger from 'github-slugger';
import type { Element, Nodes, Root } from 'hast';
import { visit } from 'unist-util-visit';
import type { Rendered } from './rendered.js';

export function textOf(node: Nodes): string {
  if (node.type === 'text') return node.value;
  return 'children' in node ? node.children.map(textOf).join('') : '';
}

/** Gives headings and `^blocks` their ids, and takes out a first heading that repeats the title. */
export function addAnchors(tree: Root, title: string): Pick<Rendered, 'outline' | 'titleId'> {
  const slugger = new Slugger();
  const result: Pick<Rendered, 'outline' | 'titleId'> = { outline: [], titleId: null };
  const first = tree.children.find((node) => node.type === 'element');
  visit(tree, 'element', (element) => {
    const depth = Number(/^h([1-6])$/.exec(element.tagName)?.[1] ?? 0);
    if (depth > 0 || element.tagName === 'p' || element.tagName === 'li') anchorBlock(element);
    if (depth === 0 || element.properties.id === 'footnote-label') return;
    const text = textOf(element).replace(/\s+/g, ' ').trim().normalize('NFC');
    const id = String(element.properties.id ?? slugger.slug(text));
    element.properties.id = id;
    if (element === first && text === title) result.titleId = id;
    else if (depth <= 3 && text !== '') result.outline.push({ depth, text, id });
  });
  if (result.titleId !== null) tree.children = tree.children.filter((node) => node !== first);
  return result;
}

function anchorBlock(block: Element): void {
  // A list item's own text ends where its nested list begins.
  const own = block.children.filter((node) =>
    node.type === 'element' ? !/^[uo]l$/.test(node.tagName) : textOf(node).trim(),
  );
  const last = own.at(-1);
  if (last?.type !== 'text') return;
  const text = last.value.trimEnd();
  const found = /(?:^|\s)(\^[\w-]+)$/.exec(text);
  if (!found) return;
  last.value = text.slice(0, found.index);
  block.children.unshift({ type: 'element', tagName: 'span', properties: { id: found[1] }, children: [] });
}
