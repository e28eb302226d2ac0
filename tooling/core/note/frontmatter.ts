import matter from 'gray-matter';
import type { Finding } from '../problem.js';
import { countLineFeeds } from '../text/lines.js';
import { MAX_FRONTMATTER_CHARS, MAX_FRONTMATTER_LINES } from './limits.js';
import { type Properties, readProperties } from './properties.js';

export interface Frontmatter {
  properties: Properties;
  /** The YAML between the fences, which starts at line 2. Null when the note has no block. */
  source: string | null;
  body: string;
  /** The line of the file at which `body` starts. */
  bodyLine: number;
  findings: Finding[];
}

const OPENING_FENCE = /^---[ \t]*(?:ya?ml[ \t]*)?\n/;
const STARTS_WITH_KEY = /^(?:#.*\n|\n){0,20}[\p{L}_"'][^\s:]{0,80}:(?:\s|$)/u;
// gray-matter only splits. Passing options also keeps it from caching every input.
const SPLIT_ONLY = { engines: { yaml: (): object => ({}) } };

/** Separates frontmatter from the body. Only YAML counts: a `---js` block is body text. */
export function readFrontmatter(text: string): Frontmatter {
  const allBody: Frontmatter = { properties: {}, source: null, body: text, bodyLine: 1, findings: [] };
  const opening = OPENING_FENCE.exec(text)?.[0];
  if (opening === undefined) return allBody;

  const head = boundedHead(text.slice(opening.length));
  const block = matter(`---\n${head}`, SPLIT_ONLY).matter;
  const closing = /^---[ \t]*(?:\n|$)/.exec(head.slice(block.length))?.[0];
  if (closing === undefined) {
    if (!STARTS_WITH_KEY.test(head)) return allBody;
    const limits = `${MAX_FRONTMATTER_LINES} lines and ${MAX_FRONTMATTER_CHARS / 1024} KB`;
    const message = `no closing --- within ${limits}, so the frontmatter is read as body text`;
    return { ...allBody, findings: [{ line: 1, rule: 'frontmatter', severity: 'warning', message }] };
  }

  const source = head.slice(0, block.length);
  const read = readProperties(source, 2);
  const isProse = read === null || isHeadedSection(source) || (read.damaged && !STARTS_WITH_KEY.test(source));
  if (isProse) return allBody;
  return {
    properties: read.properties,
    source,
    body: text.slice(opening.length + source.length + closing.length),
    bodyLine: countLineFeeds(source) + 3,
    findings: read.findings,
  };
}

/** A heading, an empty line, text, and an empty line before the next rule. It can be valid YAML by chance. */
function isHeadedSection(source: string): boolean {
  return /^\n?#+ .*\n\n/.test(source) && source.endsWith('\n\n');
}

/** gray-matter takes quadratic time on blank lines, so it never sees more than frontmatter may hold. */
function boundedHead(text: string): string {
  return text.slice(0, MAX_FRONTMATTER_CHARS).split('\n', MAX_FRONTMATTER_LINES).join('\n');
}
