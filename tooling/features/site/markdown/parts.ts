// Serialises a tree, leaving a slot for each link and tag.

import type { Element, ElementContent, RootContent } from 'hast';
import { toHtml } from 'hast-util-to-html';
import { fieldsOf } from '../../../core/guards.js';
import { parseDestination, parseWikilink } from '../../../core/note/link.js';
import { escapeHtml, MEDIA } from './html.js';
import type { LinkSlot, Mention, Part } from './rendered.js';
import { textOf } from './tree.js';

// Decoding and parsing both replace NUL, so no note can forge a slot.
const SLOT = /\0(\d+)\0/;
const HAS_SENTENCE = /^(?:p|li|tr|h\d|dd|summary)$/;
const HOLDS_BLOCKS = /^(?:p|li|td|div|details|blockquote)$/;
const CONTEXT_CHARS = 110;

export class Serialiser {
  /** The first link to each target. */
  readonly mentions = new Map<string, Mention>();
  private readonly sentences = new Map<Element, string>();

  constructor(private readonly labelFirst: boolean) {}

  parts(nodes: readonly RootContent[], inLink = false): Part[] {
    const slots: Part[] = [];
    const replace = (node: RootContent, insideLink: boolean, parent?: Element, sentence?: Element): ElementContent => {
      if (node.type !== 'element') return node as ElementContent;
      const slot = this.slotFor(node, insideLink);
      if (slot !== null && typeof slot !== 'string' && slot.kind === 'link') {
        this.noteMention(slot, node, sentence ?? node);
        if (slot.link.embed && !MEDIA.test(slot.link.target) && HOLDS_BLOCKS.test(parent?.tagName ?? 'div'))
          slot.isBlock = true;
      }
      if (slot !== null) return { type: 'text', value: `\0${slots.push(slot) - 1}\0` };
      const first = slots.length;
      const children = node.children.map((child) =>
        replace(child, insideLink || node.tagName === 'a', node, HAS_SENTENCE.test(node.tagName) ? node : sentence),
      );
      // A paragraph cannot hold blocks.
      const embeds = node.tagName === 'p' && slots.slice(first).some((inner) => fieldsOf(inner).isBlock === true);
      return embeds
        ? { ...node, tagName: 'div', properties: { className: ['paragraph'] }, children }
        : { ...node, children };
    };
    const html = toHtml(
      nodes.map((node) => replace(node, inLink)),
      { allowDangerousHtml: true },
    );
    return html
      .split(SLOT)
      .map((piece, at) => (at % 2 === 0 ? piece : (slots[Number(piece)] ?? '')))
      .filter(Boolean);
  }

  private noteMention({ link: { kind, target } }: LinkSlot, node: Element, block: Element): void {
    if (target === '' || MEDIA.test(target) || this.mentions.has(kind + target)) return;
    const sentence = this.sentences.get(block) ?? textOf(block).replace(/\s+/g, ' ').trim();
    this.sentences.set(block, sentence);
    const text = textOf(node).replace(/\s+/g, ' ').trim();
    const at = Math.max(0, sentence.indexOf(text));
    const start = Math.max(0, at - CONTEXT_CHARS);
    const end = at + text.length + CONTEXT_CHARS;
    const before = start > 0 ? `…${sentence.slice(start, at).replace(/^\S{0,20} /, '')}` : sentence.slice(0, at);
    const after = sentence.slice(at + text.length, end);
    const cut = end < sentence.length ? `${after.replace(/ \S{0,20}$/, '')}…` : after;
    this.mentions.set(kind + target, [kind, target, before.toWellFormed(), text, cut.toWellFormed()]);
  }

  private slotFor(node: Element, inLink: boolean): Part | null {
    const { href, src, alt, width, dataWikilink, dataEmbed, dataTag, dataFootnoteRef, dataFootnoteBackref } =
      node.properties;
    const label = (): Part[] => this.parts(node.children, true);
    if (typeof dataWikilink === 'string' || typeof dataTag === 'string') {
      if (inLink) return escapeHtml(textOf(node));
      if (typeof dataTag === 'string') return { kind: 'tag', name: dataTag };
      return {
        kind: 'link',
        link: parseWikilink(String(dataWikilink), dataEmbed !== undefined, this.labelFirst),
        parts: label(),
      };
    }
    if (node.tagName === 'img') {
      const address = String(src ?? '');
      const text = escapeHtml(String(alt || address.slice(0, 200)));
      if (/^data:/i.test(address))
        return /^data:image\/(?:png|jpeg|gif|webp);base64,[\w+/=]+$/.test(address)
          ? `<img src="${address}" alt="${escapeHtml(String(alt ?? ''))}">`
          : text;
      const link = parseDestination(
        address,
        `${alt ?? ''}${/^\d+$/.test(String(width)) ? `|${width}` : ''}` || null,
        true,
      );
      if (link) return { kind: 'link', link, parts: [text] };
      // Loading an image from another host would tell that host what is being read.
      return inLink || address === ''
        ? text
        : `<a class="remote-image" href="${escapeHtml(address)}" rel="noreferrer">${text}</a>`;
    }
    const isFootnote = dataFootnoteRef !== undefined || dataFootnoteBackref !== undefined;
    const link = node.tagName === 'a' && !isFootnote ? parseDestination(String(href ?? ''), null, false) : null;
    return link && { kind: 'link', link, parts: label() };
  }
}
