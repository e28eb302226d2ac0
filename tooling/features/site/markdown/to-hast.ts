import type { Element, Root } from 'hast';
import { raw } from 'hast-util-raw';
import { defaultSchema, type Schema, sanitize } from 'hast-util-sanitize';
import { toHtml } from 'hast-util-to-html';
import { toHast } from 'mdast-util-to-hast';
import { VERBATIM } from '../../../core/note/comments.js';
import { parseWikilink } from '../../../core/note/link.js';
import { parseMarkdown, parsePlainMarkdown } from '../../../core/note/remark.js';
import type { TagNode, WikilinkNode } from '../../../core/note/remark-syntax.js';
import { enrich } from './enrich.js';
import { linkText } from './html.js';
import { tidyLogseqProperties } from './logseq.js';
import { type Lifted, liftMaths, placeholder } from './maths.js';
import { sanitizeSvg } from './svg.js';
import { eachElement, element } from './tree.js';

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
    'small',
    'abbr',
    'figure',
    'figcaption',
  ],
  attributes: { ...defaultSchema.attributes, span: ['dataWikilink', 'dataEmbed', 'dataTag'] },
  protocols: {
    ...defaultSchema.protocols,
    src: ['http', 'https', 'data'],
    href: ['http', 'https', 'HTTP', 'HTTPS', 'mailto', 'tel', 'obsidian', 'logseq', 'zotero'],
  },
};

/** Frames and players become embeds. As an image, a drawing can neither run nor restyle the page. */
function tameHtml(tree: Root, body: string, lifted: Lifted[]): void {
  eachElement(tree, (node) => {
    const { src } = node.properties;
    if (/^(?:iframe|video|audio|source)$/.test(node.tagName) && src)
      Object.assign(node, element('img', { src, alt: String(node.properties.title ?? '') }));
    if (node.properties.dataTag !== undefined && !body.includes(`#${node.properties.dataTag}`)) node.properties = {};
    if (node.tagName !== 'svg') return;
    const data = Buffer.from(sanitizeSvg(toHtml(node))).toString('base64');
    const html = (): string => `<img src="data:image/svg+xml;base64,${data}" alt="Drawing">`;
    Object.assign(node, element('span', {}, placeholder(lifted.push({ source: '', html }) - 1)));
  });
}

const INLINE_FOOTNOTE = new RegExp(
  String.raw`${VERBATIM}|(?<![[^])\^\[((?:\[[^\][\n]*\]|[^\][\n]){1,1000})\](?![(\]])`,
  'gm',
);

/** Obsidian's `^[text]`, as the footnote that it stands for. */
function withInlineFootnotes(markdown: string): string {
  const notes: string[] = [];
  const text = markdown.includes('^[')
    ? markdown.replace(INLINE_FOOTNOTE, (whole, _fence, _ticks, note) =>
        note ? `[^inline-${notes.push(note)}]` : whole,
      )
    : markdown;
  return notes.map((note, at) => `[^inline-${at + 1}]: ${note}\n\n<!---->\n\n`).join('') + text;
}

/** A body as a tree of HTML in which nothing can run. */
export function toSafeHast(body: string, labelFirst: boolean, breaks: boolean): Root {
  const lifted: Lifted[] = [];
  const markdown = parseMarkdown(withInlineFootnotes(liftMaths(body, 'note', lifted)));
  if (body.includes(':: ') && !breaks) tidyLogseqProperties(markdown);
  let hasHtml = false;
  let tree = toHast(markdown, {
    allowDangerousHtml: true,
    handlers: {
      html(_state, { value }) {
        if (value.startsWith('<!--') && value.indexOf('-->') === value.trimEnd().length - 3) return undefined;
        // "List<String>", or a lone tag that would swallow all that follows, is being talked about.
        const name = /^<\/?([a-z][\w-]*)[^<>]*>$/i.exec(value)?.[1]?.toLowerCase() ?? '';
        const isUnclosed =
          /^(?:script|style|template|textarea|title|iframe|plaintext|xmp|noscript)$/.test(name) &&
          !body.toLowerCase().includes(`</${name}`);
        if (
          isUnclosed ||
          (/^<[\w-]+>$/.test(value) && !SCHEMA.tagNames?.includes(name) && !body.toLowerCase().includes(`</${name}`))
        )
          return { type: 'text', value };
        hasHtml = true;
        return { type: 'raw', value };
      },
      wikilink: (_state, { value, embed }: WikilinkNode) =>
        element(
          'span',
          { dataWikilink: value, dataEmbed: embed ? 'yes' : undefined },
          linkText(parseWikilink(value, embed, labelFirst)),
        ),
      tag: (_state, { name, value }: TagNode) => element('span', { dataTag: name }, value),
    },
  }) as Root;
  // Parsing the HTML again is slow, and most notes have none.
  if (hasHtml) tree = raw(tree) as Root;
  if (hasHtml) tameHtml(tree, body, lifted);
  const safe = sanitize(tree, SCHEMA) as Root;
  enrich(safe, lifted, breaks);
  return safe;
}

/** A message as a tree of HTML. People paste markup into chats, so it is shown as they typed it. */
export function messageToHast(text: string, idPrefix: string, breaks: boolean): Root {
  const lifted: Lifted[] = [];
  const html = (_state: unknown, { value }: { value: string }): Element =>
    element(value.includes('\n') ? 'pre' : 'span', {}, value);
  const markdown = parsePlainMarkdown(liftMaths(text, 'message', lifted));
  const safe = sanitize(toHast(markdown, { clobberPrefix: idPrefix, handlers: { html } }), SCHEMA) as Root;
  enrich(safe, lifted, breaks);
  return safe;
}
