// CommonMark's seven kinds of raw HTML block, inside which nothing is Markdown.

const BLOCK_ELEMENTS =
  `address article aside base basefont blockquote body caption center col colgroup dd details dialog dir div dl dt
  fieldset figcaption figure footer form frame frameset h[1-6] head header hr html iframe legend li link main menu menuitem
  nav noframes ol optgroup option p param search section summary table tbody td tfoot th thead title tr track ul`
    .split(/\s+/)
    .join('|');

// A name, then perhaps a bare or quoted value. The bounds keep a long line from taking quadratic time.
const ATTRIBUTE = String.raw`\s{1,200}[a-z_:][\w.:-]{0,200}(?:\s{0,200}=\s{0,200}(?:[^\s"'=<>\x60]{1,9999}|'[^']{0,9999}'|"[^"]{0,9999}"))?`;
export const HTML_TAG = String.raw`<(?:[a-z][a-z0-9-]*(?:${ATTRIBUTE}){0,50}\s{0,200}/?|/[a-z][a-z0-9-]*\s{0,200})>`;

/** Ends the kinds of block that run to the next empty line. */
const BLANK_LINE = /^[ \t]*$/;

const KINDS: [start: RegExp, end: RegExp][] = [
  [/^<(?:script|pre|style|textarea)(?:[\s>]|$)/i, /<\/(?:script|pre|style|textarea)>/i],
  [/^<!--/, /-->/],
  [/^<\?/, /\?>/],
  [/^<![a-z]/i, />/],
  [/^<!\[CDATA\[/, /\]\]>/],
  [new RegExp(`^</?(?:${BLOCK_ELEMENTS})(?:[\\s>]|/>|$)`, 'i'), BLANK_LINE],
];
const LONE_TAG = new RegExp(`^${HTML_TAG}[ \\t]*$`, 'i');

/** If `line` starts an HTML block, the pattern of the line that ends it. */
export function htmlBlockEnd(line: string, inParagraph: boolean): RegExp | undefined {
  const known = KINDS.find(([start]) => start.test(line));
  return known?.[1] ?? (!inParagraph && LONE_TAG.test(line) ? BLANK_LINE : undefined);
}
