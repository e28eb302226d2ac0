import { decodeString } from 'micromark-util-decode-string';
import { countLineFeeds } from '../text/lines.js';
import { HTML_TAG } from './html-block.js';
import { type Link, type PlacedLink, parseDestination, parseWikilink, WIKILINK } from './link.js';
import { normalizeLabel, type TextBlock } from './scan-blocks.js';
import { TAG_CHARACTER, tagName } from './tag.js';

export interface InlineContext {
  definitions: ReadonlyMap<string, string>;
  labelFirst: boolean;
  /** What the scan finds is appended to these two. */
  links: PlacedLink[];
  tags: string[];
}

interface Opener {
  at: number;
  line: number;
  image: boolean;
  /** The lengths of `links` and `tags` when the bracket opened. */
  links: number;
  tags: number;
}

const SPECIAL = /[\\`<\]#]|!?\[|(?<![a-z])https?:\/\/(?=[\p{L}\p{N}])|(?<![^\s(*_~[\]])www\./giu;
const WIKILINK_HERE = new RegExp(WIKILINK.source, 'y');
const TAG_HERE = new RegExp(`${TAG_CHARACTER.source}+`, 'uy');
const TAG_OR_AUTOLINK = new RegExp(`${HTML_TAG}|<[a-z][a-z0-9+.-]{1,31}:[^\\s<>]*>`, 'iy');
const URL_END = /[\s<]|\](?=[([])|$/g;
const BRACKETED_DESTINATION = /<((?:[^<>\n\\]|\\.){0,9999})>/y;
// Perhaps a title in one of its three kinds of quotes, then the closing parenthesis.
const RESOURCE_END = /(?:\s+(?:"(?:[^"\\]|\\.){0,9999}"|'(?:[^'\\]|\\.){0,9999}'|\((?:[^()\\]|\\.){0,9999}\)))?\s*\)/y;
const REFERENCE = /\[((?:[^[\]\\]|\\.){0,999})\]/y;
const MAX_LABEL_LENGTH = 999;
const MAX_PARENTHESES = 32;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Collects one block's links and tags, leaving out what stands in code, HTML and URLs. */
export function scanInline(block: TextBlock, context: InlineContext): void {
  if (block.text.includes('[') || block.text.includes('#')) new InlineScanner(block, context).run();
}

class InlineScanner {
  private readonly text: string;
  private readonly openers: Opener[] = [];
  /** Links do not nest: a bracket that opened before this offset can no longer start one. */
  private lastLinkStart = -1;
  /** Where each length of backtick run last occurs, so that an unclosed one costs no search. */
  private lastBackticks: Map<number, number> | undefined;
  private lastCommentEnd: number | undefined;
  private line: number;
  private countedTo = 0;

  constructor(
    block: TextBlock,
    private readonly context: InlineContext,
  ) {
    this.text = block.text;
    this.line = block.line;
  }

  run(): void {
    let match = matchAt(SPECIAL, this.text, 0);
    while (match) match = matchAt(SPECIAL, this.text, this.step(match[0], match.index));
  }

  /** Handles the construct that starts at `at`, and returns where scanning goes on. */
  private step(token: string, at: number): number {
    switch (token) {
      case '\\':
        return /[!-/:-@[-`{-~]/.test(this.text.charAt(at + 1)) ? at + 2 : at + 1;
      case '`':
        return this.skipCode(at);
      case '<':
        return this.skipHtml(at);
      case '#':
        return this.readTag(at);
      case '[':
      case '![':
        return this.openBracket(at + token.length - 1, token === '![');
      case ']':
        return this.closeBracket(at);
      default:
        return this.openers.length > 0 ? at + token.length : (matchAt(URL_END, this.text, at)?.index ?? at + 1);
    }
  }

  private lineAt(offset: number): number {
    this.line += countLineFeeds(this.text, this.countedTo, offset);
    this.countedTo = offset;
    return this.line;
  }

  private skipCode(start: number): number {
    const runEnd = (from: number): number => {
      let end = from;
      while (this.text[end] === '`') end++;
      return end;
    };
    const opened = runEnd(start);
    const length = opened - start;
    if (this.lastBackticks && (this.lastBackticks.get(length) ?? -1) < opened) return opened;
    for (let at = this.text.indexOf('`', opened); at >= 0; at = this.text.indexOf('`', runEnd(at))) {
      if (runEnd(at) - at === length) return at + length;
    }
    this.lastBackticks = new Map();
    for (const run of this.text.matchAll(/`+/g)) this.lastBackticks.set(run[0].length, run.index);
    return opened;
  }

  private skipHtml(at: number): number {
    if (!this.text.startsWith('<!--', at)) return at + (matchAt(TAG_OR_AUTOLINK, this.text, at)?.[0].length ?? 1);
    this.lastCommentEnd ??= this.text.lastIndexOf('-->');
    return this.lastCommentEnd < at + 2 ? at + 1 : this.text.indexOf('-->', at + 2) + 3;
  }

  private readTag(at: number): number {
    if (at > 0 && !/\s/.test(this.text.charAt(at - 1))) return at + 1;
    const characters = matchAt(TAG_HERE, this.text, at + 1)?.[0] ?? '';
    const name = tagName(characters);
    if (name === null) return at + 1;
    this.context.tags.push(name);
    return at + 1 + characters.length;
  }

  private openBracket(at: number, image: boolean): number {
    const { links, tags, labelFirst } = this.context;
    const line = this.lineAt(at);
    const wikilink = this.text[at + 1] === '[' ? matchAt(WIKILINK_HERE, this.text, at) : null;
    if (wikilink) {
      links.push({ ...parseWikilink(wikilink[1] ?? '', image, labelFirst), line });
      return at + wikilink[0].length;
    }
    this.openers.push({ at, line, image, links: links.length, tags: tags.length });
    return at + 1;
  }

  private closeBracket(at: number): number {
    const opener = this.openers.pop();
    if (!opener || (!opener.image && opener.at < this.lastLinkStart)) return at + 1;
    const label = at - opener.at > MAX_LABEL_LENGTH ? '' : this.text.slice(opener.at + 1, at);
    const found = this.readResource(at + 1) ?? this.readReference(label, at + 1);
    if (!found) return at + 1;

    // A label is text, except for an image inside a link.
    const { links, tags } = this.context;
    const isImage = (link: Link): boolean => link.embed && link.kind === 'markdown';
    const images = links.splice(opener.links).filter((link) => !opener.image && isImage(link));
    tags.length = opener.tags;
    const link = parseDestination(decodeString(found.url), label || null, opener.image);
    if (link) links.push({ ...link, line: opener.line });
    for (const image of images) links.push(image);
    if (!opener.image) this.lastLinkStart = opener.at;
    return found.end;
  }

  /** `(url "title")` */
  private readResource(at: number): { url: string; end: number } | undefined {
    const { text } = this;
    if (text[at] !== '(') return undefined;
    const start = at + 1 + (matchAt(/\s*/y, text, at + 1)?.[0].length ?? 0);
    const bracketed = text[start] === '<' ? matchAt(BRACKETED_DESTINATION, text, start) : undefined;
    if (bracketed === null) return undefined;
    const end = bracketed ? start + bracketed[0].length : this.bareDestinationEnd(start);
    const closing = end < 0 ? null : matchAt(RESOURCE_END, text, end);
    return closing ? { url: bracketed?.[1] ?? text.slice(start, end), end: end + closing[0].length } : undefined;
  }

  private bareDestinationEnd(start: number): number {
    let open = 0;
    let at = start;
    for (; this.text.charCodeAt(at) > 32; at++) {
      const character = this.text[at];
      if (character === '\\' && /[()\\]/.test(this.text.charAt(at + 1))) at++;
      else if (character === '(' && ++open > MAX_PARENTHESES) return -1;
      else if (character === ')' && open-- === 0) return at;
    }
    return open === 0 ? at : -1;
  }

  /** `[text][label]`, `[label][]` or `[label]` */
  private readReference(label: string, at: number): { url: string; end: number } | undefined {
    const { definitions } = this.context;
    if (definitions.size === 0) return undefined;
    const second = matchAt(REFERENCE, this.text, at);
    if (!second && this.text[at] === '[') return undefined;
    const url = definitions.get(normalizeLabel(second?.[1] || label));
    return url === undefined ? undefined : { url, end: at + (second?.[0].length ?? 0) };
  }
}
