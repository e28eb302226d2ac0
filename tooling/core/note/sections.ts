// A note's text as sections under headings.
import { fenceFor, insideFences, trimBlankLines } from '../text/lines.js';

/** Text that can stand under a second-level heading: it has no heading as high, and leaves no code block open. */
export function asSubsection(text: string): string {
  const lines = trimBlankLines(text.replace(/\r\n?/g, '\n')).split('\n');
  const inCode = insideFences(lines);
  return closeFence(lines.map((line, at) => (inCode[at] ? line : line.replace(/^#{1,2} /, '### '))).join('\n'));
}

export function closeFence(text: string): string {
  const lines = text.split('\n');
  const inCode = insideFences(lines);
  if (!inCode.at(-1)) return text;
  const opening = /~{3,}|`{3,}/.exec(lines[inCode.lastIndexOf(false) + 1] ?? '')?.[0];
  return `${text}\n${opening ?? fenceFor(text)}`;
}

export function withoutTitle(body: string): string {
  return trimBlankLines(body.replace(/^\s*# .*/, ''));
}

/** The text before the first second-level heading, and then each such section. Joined, they are the text again. */
export function splitSections(text: string): string[] {
  const lines = text.split(/(?<=\n)/);
  const inCode = insideFences(lines);
  const sections = [''];
  for (const [at, line] of lines.entries()) {
    if (line.startsWith('## ') && !inCode[at]) sections.push('');
    sections[sections.length - 1] += line;
  }
  return sections;
}

/** `text` and then `block`, with an empty line between. No character of `text` changes. */
export function withBlock(text: string, block: string): string {
  const closed = text.endsWith('\n') && closeFence(text) === text ? text : `${closeFence(text)}\n`;
  return text === '' ? block : `${closed}${closed.endsWith('\n\n') ? '' : '\n'}${block}`;
}

/** Adds a list item at the end of a second-level section, which is made if it is missing. */
export function withListItem(text: string, heading: string, item: string): string {
  const sections = splitSections(text);
  const at = sections.findIndex((section) => section.split('\n', 1)[0]?.trim() === `## ${heading}`);
  const section = sections[at];
  if (section === undefined) return withBlock(text, `## ${heading}\n\n- ${item}\n`);
  const content = section.trimEnd();
  const gap = /\n\s*[-*+] .*$/.test(content) ? '\n' : '\n\n';
  return sections.with(at, `${content}${gap}- ${item}${section.slice(content.length) || '\n'}`).join('');
}
