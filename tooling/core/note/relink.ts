import { visit } from 'unist-util-visit';
import { type Link, parseDestination, parseWikilink, WIKILINK } from './link.js';
import type { Note } from './parse.js';
import { parseMarkdown } from './remark.js';

/** The link's new target, or undefined to leave it. */
export type Retarget = (link: Link) => string | undefined;

interface Edit {
  /** Both counted from 0, within the whole note. */
  line: number;
  column: number;
  length: number;
  text: string;
}

// After the label: spaces, then a destination in angle brackets, or a bare one with balanced parentheses.
const DESTINATION = /^([\s\S]*\](?:\(|:)\s*)(?:<([^<>\n]*)>|((?:[^\s()\\]|\\.|\([^\s()]*\))+))/;

/** Changes where links lead, and not one other character. `text` is the decoded note that `note` was read from. */
export function rewriteLinks(text: string, note: Note, retarget: Retarget): string {
  const edits: Edit[] = [];
  const markdown = note.transcript?.ownMarkdown ?? note.body;
  const editAt = (source: string, firstLine: number, offset: number, length: number, replacement: string): void => {
    const before = source.slice(0, offset).split('\n');
    edits.push({ line: firstLine - 2 + before.length, column: before.at(-1)?.length ?? 0, length, text: replacement });
  };
  const editWikilink = (
    source: string,
    firstLine: number,
    offset: number,
    inner: string,
    embed: boolean,
    quote = '',
  ): void => {
    const spell = (name: string): string => (quote === "'" ? name.replaceAll("'", "''") : name);
    const link = parseWikilink(quote === "'" ? inner.replaceAll("''", "'") : inner, embed, note.labelFirst);
    const target = link.target === '' ? undefined : retarget(link);
    // The target is the first thing inside, unless a label or Dendron's vault name stands before it.
    const skipped = /^.*?dendron:\/\/[^/]*\//.exec(inner)?.[0].length ?? (note.labelFirst ? inner.indexOf('|') + 1 : 0);
    const at = inner.indexOf(spell(link.target), skipped);
    if (target !== undefined && at >= 0)
      editAt(source, firstLine, offset + at, spell(link.target).length, spell(target));
  };

  for (const match of note.source?.matchAll(new RegExp(WIKILINK.source, 'g')) ?? []) {
    editWikilink(note.source ?? '', 2, match.index + 2, match[1] ?? '', false, note.source?.[match.index - 1]);
  }
  visit(parseMarkdown(markdown), (node) => {
    const [start = 0, end = 0] = [node.position?.start.offset, node.position?.end.offset];
    if (node.type === 'wikilink')
      editWikilink(markdown, note.bodyLine, start + (node.embed ? 3 : 2), node.value, node.embed);
    if (node.type !== 'link' && node.type !== 'image' && node.type !== 'definition') return;
    const link = parseDestination(node.url, null, node.type === 'image');
    const target = link?.target ? retarget(link) : undefined;
    const [, lead, bracketed, bare = ''] = (target !== undefined && DESTINATION.exec(markdown.slice(start, end))) || [];
    if (target === undefined || lead === undefined) return;
    const written = bracketed ?? bare;
    const length = link?.anchor ? written.lastIndexOf('#') : written.length;
    const unsafe = bracketed === undefined ? /[\s%()<>#?\\]/g : /[%<>#?\\]/g;
    const spelled = target.replace(unsafe, (sign) =>
      /[()]/.test(sign) ? `%${sign.charCodeAt(0).toString(16)}` : encodeURIComponent(sign),
    );
    editAt(markdown, note.bodyLine, start + lead.length + (bracketed === undefined ? 0 : 1), length, spelled);
  });

  const lines = text.split('\n');
  for (const { line, column, length, text: replacement } of edits.sort((a, b) => b.column - a.column)) {
    lines[line] = (lines[line] ?? '').slice(0, column) + replacement + (lines[line] ?? '').slice(column + length);
  }
  return lines.join('\n');
}
