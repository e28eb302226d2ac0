// The pieces of a transcript's Markdown, each beside its inverse.
import { wikilink } from '../note/link.js';

export const MARKER_START = '<!-- cairn:';
export const MARKER = /^<!-- cairn:([a-z]+)(?: (\{.*\}))? -->[ \t]*$/s;
export const RELATIVE_LINK = /^- (?:Subagent(?: of)?|Resumes|Resumed in|Forked from|Fork): \[.*\]\(\S*\)$/;
export const SPEAKER_HEADING = /^#{2,3} (?:User|Assistant|Task)(?: · [\d: +-]+ UTC)?$/;

/** A comment that readers do not see. Its JSON never holds what would end the comment. */
export function marker(name: string, data: object = {}): string {
  const json = JSON.stringify(data).replace(/[<>]|-(?=-)/g, (sign) => `\\u00${sign.charCodeAt(0).toString(16)}`);
  return `${MARKER_START}${name}${json === '{}' ? '' : ` ${json}`} -->`;
}

/** A quote ends whatever is still open inside it, be it a code fence or an HTML block. */
export function quote(text: string): string {
  return text
    .split('\n')
    .map((line) => (line === '' ? '>' : `> ${line}`))
    .join('\n');
}

export function unquoteLine(line: string): string {
  return line.replace(/^> ?/, '');
}

function escapeText(text: string): string {
  return text.replace(/&(?=[#a-z])/gi, '&amp;').replaceAll('<', '&lt;');
}

export function unescapeText(html: string): string {
  if (!html.includes('&')) return html;
  return html.replace(/&(amp|lt|#10);/g, (_entity, name) => (name === 'amp' ? '&' : name === 'lt' ? '<' : '\n'));
}

/**
 * A fold is one block of HTML with no empty line in it. That is the only form that both Obsidian and GitHub
 * fold, and neither reads links or tags inside it.
 */
export function fold(summary: string, ...content: string[]): string {
  return [`<details><summary>${escapeText(summary)}</summary>`, ...content, '</details>'].join('\n');
}

/** `code` is a tool's input and `samp` its output. */
export function preformatted(tag: 'code' | 'samp', text: string): string {
  return `<pre><${tag}>${escapeText(text).replace(/\n(?=[^\S\n]*\n)/g, '&#10;')}</${tag}></pre>`;
}

export function flowing(text: string): string {
  return `<blockquote>${escapeText(text).replaceAll('\n', '<br>\n')}</blockquote>`;
}

/** The text of a fold's `preformatted` or `flowing` part. */
export function foldPart(html: string, tag: 'code' | 'samp' | 'blockquote'): string | undefined {
  const start = html.indexOf(`<${tag}>`);
  const end = html.indexOf(`</${tag}>`, start);
  return start < 0 || end < 0
    ? undefined
    : unescapeText(html.slice(start + tag.length + 2, end).replaceAll('<br>', ''));
}

const percentEncode = (sign: string): string =>
  sign === '(' ? '%28' : sign === ')' ? '%29' : encodeURIComponent(sign);

export function markdownLink(label: string, path: string): string {
  return `[${escapeMarkdown(label)}](${path.replace(/[\s%()<>#?\\&]/g, percentEncode)})`;
}

export function webLink(title: string | null | undefined, url: string): string {
  return `[${escapeMarkdown(title || url.replace(/^\w+:\/\/(?:www\.)?|\/.*/g, ''))}](${url.replace(/[\s()<>]/g, percentEncode)})`;
}

/** One line of text that Markdown leaves as it is. */
export function escapeMarkdown(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[\\`*[\]<>#|~$]|(?<![a-z\d])_|_(?![a-z\d])|&(?=#?\w+;)/gi, '\\$&');
}

/** Someone's words on one line, in which nothing is a link, a tag or HTML. Code spans stay. */
export function inertText(text: string): string {
  return inertLine(text.replace(/\s+/g, ' ').trim());
}

/** The same for one line, whose spaces stay. */
export function inertLine(line: string): string {
  return line.replace(
    /(`{1,10})[^`]{1,500}\1(?!`)|[`<[]|%(?=%)|(?<=^|[\s(])#|^(?:>|~~~)|\\(?=[!-/:-@[-`{-~])/g,
    (found, ticks) => (ticks ? found : `\\${found}`),
  );
}

/** A link to a message of the main thread, by its index. */
export function messageLink(path: string, index: number, label?: string): string {
  return wikilink(path, label, `message-${index + 1}`);
}
