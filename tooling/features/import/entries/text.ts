// Other people's words, made fit for a note: no secret, and nothing that is read as a link, a tag or HTML.
import { compile } from 'html-to-text';
import { inertLine, quote } from '../../../core/conversation/markup.js';
import { sha256 } from '../../../core/hash.js';
import { asTexts } from '../../../core/note/fields.js';
import { clip, trimBlankLines } from '../../../core/text/lines.js';
import { safeFileName } from '../../../core/vault/names.js';
import { Scrubber } from '../chats/index.js';

const MAX_CHARS = 200_000;
const MAX_LISTED = 100;

export const keyOf = (text: string): string => sha256(text).slice(0, 12);
export const utcTime = (iso: string): string => `${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC`;

export class FieldScrubber extends Scrubber {
  body(text: string): string {
    const kept = this.text(text.slice(0, 2 * MAX_CHARS));
    return kept.length > MAX_CHARS ? `${kept.slice(0, MAX_CHARS).toWellFormed()}\n(The rest was left out.)` : kept;
  }

  /** For frontmatter, in which a wikilink would count too. */
  line(text: string, length = 200): string {
    return clip(this.text(text.slice(0, 10_000)), length).replace(/\[(?=\[)/g, '[ ');
  }

  /** As `Name <address>`. */
  person(name = '', address = ''): string {
    const who = this.line(name.replace(/[<>"]/g, ''), 100);
    const where = this.line(address.replace(/[<>\s]/g, '').toLowerCase());
    return who && where && who.toLowerCase() !== where ? `${who} <${where}>` : where || who;
  }
}

export function quoted(text: string): string {
  const lines = text.replace(/\n(?:[^\S\n]*\n){2,}/g, '\n\n').split('\n');
  return text === ''
    ? ''
    : quote(
        lines
          .map((line) =>
            inertLine(line.trimEnd())
              .replace(/^\\>/, '>')
              .replace(/^(?=[-=]+$)/, '\\'),
          )
          .join('\n'),
      );
}

export const paragraphs = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join('\n\n');

/** Undefined for an empty list, which then is left out of the frontmatter. */
export function union(current: unknown, added: readonly string[], most = MAX_LISTED): string[] | undefined {
  const own = asTexts(current);
  const all = [...new Set([...own, ...added.filter(Boolean)])].slice(0, Math.max(most, own.length));
  return all.length > 0 ? all : undefined;
}

/** The id in the name keeps two devices from giving it to different notes. */
export const datedPath = (folder: string, day: string | undefined, title: string, id: string): string =>
  `${folder}/${day?.slice(0, 4) ?? 'undated'}/${safeFileName(`${day ?? ''} ${title.slice(0, 50).toWellFormed()}`)} ${id.slice(-6)}.md`;

let convert: ((html: string) => string) | undefined;

export function htmlToText(html: string): string {
  const unseen = ['img', 'head', 'title', '[hidden]', '[style*="display:none"]', '[style*="display: none"]'];
  convert ??= compile({
    wordwrap: false,
    limits: { maxDepth: 200, maxInputLength: 2 ** 24 },
    selectors: [
      ...unseen.map((selector) => ({ selector, format: 'skip' })),
      ...['h1', 'h2', 'h3', 'h4', 'h5', 'h6'].map((selector) => ({ selector, options: { uppercase: false } })),
      ...['tr', 'td', 'th'].map((selector) => ({ selector, format: 'block' })),
      { selector: 'a', options: { hideLinkHrefIfSameAsText: true, noAnchorUrl: true, linkBrackets: ['(', ')'] } },
    ],
  });
  return trimBlankLines(convert(html.slice(0, 2 ** 23)).replaceAll('\u00a0', ' '));
}
