import { SKIP, visit } from 'unist-util-visit';
import type { Note } from '../../../core/note/parse.js';
import { parseMarkdown } from '../../../core/note/remark.js';
import { countLineFeeds } from '../../../core/text/lines.js';
import type { Existing } from '../../notes/index.js';
import type { NameFinder, Occurrence } from './names.js';

export interface Mention extends Occurrence {
  line: number;
  inTable: boolean;
}

/** What Cairn has written itself, and the syntax of templates, maths, comments and Logseq's properties. */
const NOT_PROSE = /<!-- cairn:|\{\{|\$|%%|:: /;

/** The first mention of each note in running text: not in a heading, a link, code or HTML. */
export function placeMentions({ body, bodyLine }: Note, finder: NameFinder): Mention[] {
  const mentions = new Map<string, Mention>();
  let tableEnd = 0;
  visit(parseMarkdown(body), (node) => {
    const [start = 0, end = 0] = [node.position?.start.offset, node.position?.end.offset];
    if (node.type === 'table') tableEnd = end;
    const isOwn =
      node.type === 'paragraph' && (NOT_PROSE.test(body.slice(start, end)) || body.startsWith('\n<!-- cairn:', end));
    const hasHtml = 'children' in node && node.type !== 'root' && node.children.some((child) => child.type === 'html');
    if (isOwn || hasHtml || /^(?:heading|link|linkReference)$/.test(node.type)) return SKIP;
    if (node.type !== 'text') return undefined;
    for (const { target, offset, words } of finder.find(body.slice(start, end))) {
      const at = start + offset;
      const isBracketed = /[[!]/.test(body.charAt(at - 1)) || /[\](]/.test(body.charAt(at + words.length));
      // Any word has a capital at the start of a sentence, and a further capital makes a longer name.
      const isWord = !words.includes(' ') && /(?:^|[\n.!?:>*|\]-])\s*$/.test(body.slice(Math.max(0, at - 4), at));
      const isLonger = /^ \p{Lu}\p{Ll}/u.test(body.slice(at + words.length, at + words.length + 3));
      if (isBracketed || isWord || isLonger || mentions.has(target.path)) continue;
      mentions.set(target.path, {
        target,
        words,
        offset: at,
        line: bodyLine + countLineFeeds(body, 0, at),
        inTable: at < tableEnd,
      });
    }
    return undefined;
  });
  return [...mentions.values()];
}

/** Turns the first mention of `path` into a link that reads as before. */
export function linkMention({ text, note }: Existing, finder: NameFinder, path: string): string {
  const mention = placeMentions(note, finder).find(({ target }) => target.path === path);
  if (!mention) return text;
  const { target, words, offset, inTable } = mention;
  const parts =
    words === target.address ? [words] : note.labelFirst ? [words, target.address] : [target.address, words];
  const at = text.length - note.body.length + offset;
  return `${text.slice(0, at)}[[${parts.join(inTable ? '\\|' : '|')}]]${text.slice(at + words.length)}`;
}
