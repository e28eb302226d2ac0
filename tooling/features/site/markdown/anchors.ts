import Slugger from 'github-slugger';
import type { Element, Root } from 'hast';
import type { Rendered } from './rendered.js';
import { eachElement, element, textOf } from './tree.js';

type Anchors = Pick<Rendered, 'headings' | 'titleId'> & { marked: Map<string, Element> };

/** Gives headings and `^blocks` their ids, and empties a first heading that repeats the title. */
export function addAnchors(tree: Root, title: string): Anchors {
  const slugger = new Slugger();
  const result: Anchors = { headings: [], titleId: null, marked: new Map() };
  tree.children = tree.children.filter((node) => node.type !== 'text' || node.value !== '\n');
  for (const [block, top] of tree.children.entries()) {
    eachElement({ children: [top] }, (node) => {
      const depth = Number(/^h([1-6])$/.exec(node.tagName)?.[1] ?? 0);
      const mark = depth > 0 || node.tagName === 'p' || node.tagName === 'li' ? takeMark(node) : undefined;
      // An id on a line of its own names the list, table or quote above it.
      const above = tree.children[block - 1];
      if (mark)
        result.marked.set(
          mark,
          node === top && textOf(node).trim() === '' && above?.type === 'element'
            ? above
            : node.tagName === 'li'
              ? element('ul', {}, node)
              : node,
        );
      if (depth === 0 || node.properties.id === 'footnote-label') return;
      const text = textOf(node).replace(/\s+/g, ' ').trim().normalize('NFC');
      const id = String(node.properties.id ?? slugger.slug(text));
      node.properties.id = id;
      if (node === tree.children[0] && text === title) result.titleId = id;
      if (text !== '') result.headings.push({ depth, text, id, block });
    });
  }
  if (result.titleId !== null) tree.children[0] = { type: 'text', value: '' };
  return result;
}

function takeMark(block: Element): string | undefined {
  // A list item's own text ends where its nested list begins.
  const last = block.children.findLast((node) =>
    node.type === 'element' ? !/^[uo]l$/.test(node.tagName) : textOf(node).trim(),
  );
  if (last?.type !== 'text' || !last.value.includes('^')) return undefined;
  const text = last.value.trimEnd();
  const found = /(?:^|\s)(\^[\w-]+)$/.exec(text);
  if (!found) return undefined;
  last.value = text.slice(0, found.index);
  block.children.unshift(element('span', { id: found[1] }));
  return found[1];
}
