import type { Element, Root } from 'hast';
import { raw } from 'hast-util-raw';
import { defaultSchema, type Schema, sanitize } from 'hast-util-sanitize';
import { toHast } from 'mdast-util-to-hast';
import { visit } from 'unist-util-visit';
import { parseWikilink } from '../../../core/note/link.js';
import { parseMarkdown, parsePlainMarkdown } from '../../../core/note/remark.js';
import type { TagNode, WikilinkNode } from '../../../core/note/remark-syntax.js';
import { linkText } from './html.js';
import { tidyLogseqProperties } from './logseq.js';
import type { RenderInput } from './rendered.js';

/** GitHub's rules for HTML in Markdown, plus the marks that carry wikilinks and tags through. */
const SCHEMA: Schema = {
  ...defaultSchema,
  // Ids stay as written, so that links to them work. A `name` could shadow a property of `document`.
  clobber: ['name'],
  strip: ['script', 'style'],
  tagNames: [
    ...(defaultSchema.tagNames ?? []).filter((name) => name !== 'source'),
    'mark',
    'u',
    'figure',
    'figcaption',
  ],
  attributes: { ...defaultSchema.attributes, span: ['dataWikilink', 'dataEmbed', 'dataTag'] },
};

function marked(properties: Element['properties'], text: string): Element {
  return { type: 'element', tagName: 'span', properties, children: [{ type: 'text', value: text }] };
}

/** A body as a tree of HTML in which nothing can run. */
export function toSafeHast({ body, labelFirst }: RenderInput): Root {
  const markdown = parseMarkdown(body);
  tidyLogseqProperties(markdown);
  let hasHtml = false;
  visit(markdown, 'html', () => {
    hasHtml = true;
  });
  const tree = toHast(markdown, {
    allowDangerousHtml: true,
    handlers: {
      wikilink: (_state, { value, embed }: WikilinkNode) =>
        marked(
          { dataWikilink: value, dataEmbed: embed ? 'yes' : undefined },
          linkText(parseWikilink(value, embed, labelFirst)),
        ),
      tag: (_state, { name, value }: TagNode) => marked({ dataTag: name }, value),
    },
  });
  // Parsing the HTML again is slow, and most notes have none.
  return sanitize(hasHtml ? raw(tree) : tree, SCHEMA) as Root;
}

/** A message as a tree of HTML. People paste markup into chats, so it is shown as they typed it. */
export function messageToHast(text: string, idPrefix: string): Root {
  const html = (_state: unknown, { value }: { value: string }): Element => ({
    ...marked({}, value),
    tagName: value.includes('\n') ? 'pre' : 'span',
  });
  return sanitize(toHast(parsePlainMarkdown(text), { clobberPrefix: idPrefix, handlers: { html } }), SCHEMA) as Root;
}
