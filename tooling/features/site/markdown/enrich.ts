// What is added to a sanitised tree: callouts, highlights, formulas, diagrams and coloured code.
import type { Element, ElementContent, Root } from 'hast';
import { asCallout } from './callouts.js';
import { highlighted } from './code.js';
import { type Lifted, mathHtml, PLACEHOLDER } from './maths.js';
import { element, textOf, trusted } from './tree.js';

/** Pairs `==` with `==`, or Logseq's `^^` with `^^`, among the children of one element. */
function withHighlights(children: ElementContent[]): ElementContent[] {
  if (!children.some((node) => node.type === 'text' && /==|\^\^/.test(node.value))) return children;
  const pieces = children.flatMap((node): ElementContent[] =>
    node.type === 'text'
      ? node.value
          .split(/(?<![=^])(==|\^\^)(?![=^])/)
          .filter(Boolean)
          .map((value) => ({ type: 'text', value }))
      : [node],
  );
  const textAt = (at: number): string => (pieces[at]?.type === 'element' ? 'x' : pieces[at] ? textOf(pieces[at]) : ' ');
  const result: ElementContent[] = [];
  let open: { sign: string; at: number } | undefined;
  for (const [at, piece] of pieces.entries()) {
    const sign = /^(?:==|\^\^)$/.test(textAt(at)) ? textAt(at) : null;
    if (sign === open?.sign && !/\s$/.test(textAt(at - 1))) {
      result.push(element('mark', {}, ...result.splice(open.at).slice(1)));
      open = undefined;
      continue;
    }
    if (sign && !/^\s/.test(textAt(at + 1))) open = { sign, at: result.length };
    result.push(piece);
  }
  return result;
}

/** Obsidian takes any sign between the brackets for a tick, and needs no text after them. */
function asTask(item: Element): void {
  const [first] = item.children;
  const [box, sign] = (first?.type === 'text' && /^\[([ /<>!?*-])\](?= |$)/.exec(first.value)) || [];
  if (first?.type !== 'text' || !box) return;
  first.value = first.value.slice(box.length);
  item.properties.className = ['task-list-item'];
  item.children.unshift(element('input', { type: 'checkbox', disabled: true, checked: sign !== ' ', title: box }));
}

export function enrich(tree: Root, lifted: readonly Lifted[], breaks: boolean): void {
  const restored = (text: string): string =>
    text.replace(PLACEHOLDER, (_whole, number) => lifted[number]?.source ?? '');

  function codeBlock(pre: Element): ElementContent {
    const [code] = pre.children;
    const language =
      /^language-(.*)/.exec(String(code?.type === 'element' && code.properties.className))?.[1]?.toLowerCase() ?? '';
    const text = restored(pre.children.map(textOf).join('')).replace(/\n$/, '');
    if (language === 'math') return trusted(mathHtml(text, true));
    if (language === 'mermaid') return element('pre', { className: ['mermaid'], tabIndex: 0 }, text);
    return element('pre', { tabIndex: 0, dir: 'ltr' }, element('code', {}, trusted(highlighted(text, language), text)));
  }

  function inText(value: string, breaksHere: boolean): ElementContent[] {
    return value.split(PLACEHOLDER).flatMap((piece, at): ElementContent[] => {
      if (at % 2 === 1) return [trusted(lifted[Number(piece)]?.html() ?? '', lifted[Number(piece)]?.source)];
      return (breaksHere ? piece.split('\n') : [piece])
        .flatMap((line): ElementContent[] => [element('br', {}), { type: 'text', value: line }])
        .slice(1);
    });
  }

  function walk(parent: Element | Root, inParagraph: boolean): void {
    parent.children = withHighlights(parent.children as ElementContent[]).flatMap(
      (node, at, all): ElementContent | ElementContent[] => {
        if (node.type === 'text') {
          const before = all[at - 1];
          const value =
            breaks && before?.type === 'element' && before.tagName === 'br'
              ? node.value.replace(/^\n/, '')
              : node.value;
          // In a tight list the line ends between blocks are only layout.
          const breaksHere =
            breaks && (inParagraph || (parent.type === 'element' && parent.tagName === 'li' && /\n\S/.test(value)));
          return breaksHere || lifted.length > 0
            ? inText(inParagraph || !breaksHere ? value : value.replace(/\n$/, ''), breaksHere)
            : node;
        }
        if (node.type !== 'element') return node;
        const { tagName, properties } = node;
        for (const key of lifted.length > 0 ? Object.keys(properties) : [])
          if (typeof properties[key] === 'string') properties[key] = restored(properties[key]);
        if (tagName === 'pre') return codeBlock(node);
        if (tagName === 'code') return element('code', {}, restored(textOf(node)));
        if (tagName === 'blockquote') asCallout(node);
        if (tagName === 'li') asTask(node);
        if (tagName === 'a' && !properties.href) node.tagName = 'span';
        if (tagName === 'table') properties.tabIndex = 0;
        if (tagName === 'input') properties.ariaLabel = properties.checked ? 'Done' : 'To do';
        walk(node, inParagraph || tagName === 'p');
        return node;
      },
    );
  }
  walk(tree, false);
}
