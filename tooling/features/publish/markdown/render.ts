import type { Element, ElementContent, RootContent } from 'hast';
import { toHtml } from 'hast-util-to-html';
import { parseDestination, parseWikilink } from '../../../core/note/link.js';
import { addAnchors, textOf } from './anchors.js';
import { escapeHtml } from './html.js';
import type { Part, Rendered, RenderInput } from './rendered.js';
import { messageToHast, toSafeHast } from './to-hast.js';

// Decoding and parsing both replace NUL, so no note can forge a slot.
const SLOT = /\0(\d+)\0/;

export function renderMarkdown(input: RenderInput): Rendered {
  const tree = toSafeHast(input);
  const anchors = addAnchors(tree, input.title);
  return {
    parts: toParts(tree.children, input.labelFirst, false),
    messages: (input.messages ?? []).map(renderMessage),
    ...anchors,
  };
}

function renderMessage(text: string, at: number): Part[] {
  // A path in a message belongs to some project, so only its label is kept.
  const withoutLinks = (parts: Part[]): Part[] =>
    parts.flatMap((part) => (typeof part !== 'string' && part.kind === 'link' ? withoutLinks(part.parts) : [part]));
  return text === '' ? [] : withoutLinks(toParts(messageToHast(text, `message-${at + 1}-`).children, false, false));
}

/** Serialises HTML, leaving a slot for each link and tag. */
function toParts(nodes: RootContent[], labelFirst: boolean, inLink: boolean): Part[] {
  const slots: Part[] = [];
  const replace = <T extends RootContent>(node: T, insideLink: boolean): T | ElementContent => {
    if (node.type !== 'element') return node;
    const slot = slotFor(node, labelFirst, insideLink);
    if (slot !== null) return { type: 'text', value: `\0${slots.push(slot) - 1}\0` };
    return { ...node, children: node.children.map((child) => replace(child, insideLink || node.tagName === 'a')) };
  };
  const html = toHtml(nodes.map((node) => replace(node, inLink)));
  return html.split(SLOT).map((piece, at) => (at % 2 === 0 ? piece : (slots[Number(piece)] ?? '')));
}

function slotFor(element: Element, labelFirst: boolean, inLink: boolean): Part | null {
  const { href, src, alt, dataWikilink, dataEmbed, dataTag, dataFootnoteRef, dataFootnoteBackref } = element.properties;
  const label = (): Part[] => toParts(element.children, labelFirst, true);
  if (typeof dataWikilink === 'string' || typeof dataTag === 'string') {
    if (inLink) return escapeHtml(textOf(element));
    if (typeof dataTag === 'string') return { kind: 'tag', name: dataTag };
    return {
      kind: 'link',
      link: parseWikilink(String(dataWikilink), dataEmbed !== undefined, labelFirst),
      parts: label(),
    };
  }
  if (element.tagName === 'img') {
    const address = String(src ?? '');
    const link = parseDestination(address, alt ? String(alt) : null, true);
    const text = escapeHtml(String(alt || address));
    if (link) return { kind: 'link', link, parts: [text] };
    // Loading an image from another host would tell that host what is being read.
    return inLink || address === ''
      ? text
      : `<a class="remote-image" href="${escapeHtml(address)}" rel="noreferrer">${text}</a>`;
  }
  const isFootnote = dataFootnoteRef !== undefined || dataFootnoteBackref !== undefined;
  const link = element.tagName === 'a' && !isFootnote ? parseDestination(String(href ?? ''), null, false) : null;
  return link && { kind: 'link', link, parts: label() };
}
