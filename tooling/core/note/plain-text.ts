import { decodeString } from 'micromark-util-decode-string';
import { parseWikilink } from './link.js';

const MAX_LENGTH = 1000;
// Code, an escape, a wikilink, a link or image, an HTML tag, then emphasis with * ~ = and with _.
const MARKUP =
  /(`+)(.+?)\1(?!`)|\\[!-/:-@[-`{-~]|&#?\w+;|!?\[\[([^[\]]+)\]\](?!\()|!?\[((?:[^[\]]|\[[^[\]]*\])*)\]\((?:[^()]|\([^()]*\))*\)|<\/?[a-z][a-z0-9-]*(?:\s[^<>]*)?\/?>|(\*{1,3}|~~|==)(?=[^\s*])(.*?[^\s*])\5|(?<![\p{L}\p{N}_])(_{1,3})(?=[^\s_])(.*?[^\s_])\7(?![\p{L}\p{N}_])/giu;

/** The start of some inline Markdown as a reader sees it, for titles and summaries. */
export function plainText(markdown: string, labelFirst = false): string {
  const strip = (text: string): string =>
    text.replace(MARKUP, (whole, _ticks, code?: string, wiki?: string, label?: string, ...groups: string[]) => {
      if (code !== undefined) return code.trim();
      if (wiki !== undefined) {
        const link = parseWikilink(wiki, false, labelFirst);
        return link.label ?? (link.target || (link.anchor ?? ''));
      }
      const inner = label ?? groups[1] ?? groups[3];
      if (inner !== undefined) return strip(inner);
      return whole.startsWith('<') ? '' : decodeString(whole);
    });
  return strip(
    markdown
      .slice(0, MAX_LENGTH)
      .replace(/<!--[\s\S]*?(?:-->|$)/g, '')
      .replace(/\s+/g, ' '),
  )
    .replace(/ \^[\w-]+$/, '')
    .trim();
}
