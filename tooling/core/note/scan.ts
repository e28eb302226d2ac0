import type { PlacedLink } from './link.js';
import { plainText } from './plain-text.js';
import { scanBlocks } from './scan-blocks.js';
import { type InlineContext, scanInline } from './scan-inline.js';

export interface Heading {
  depth: number;
  text: string;
  line: number;
  /** Inside a quote or a list, where it cannot be the note's title. */
  nested: boolean;
}

export interface Scan {
  headings: Heading[];
  links: PlacedLink[];
  tags: string[];
  /** The first prose, as plain text. */
  opening: string;
}

/** Paragraphs that say nothing by themselves: a macro, an embed, a Logseq property or a comment. */
const NOT_PROSE = /^(?:\{\{|!\[|%%|\[!\w+\]|[\w-]+:: )/;

/**
 * What the index needs from a body, at a small fraction of remark's cost.
 * remark is the authority: a differential test holds this scan to its answers.
 */
export function scanMarkdown(body: string, firstLine = 1, labelFirst = false): Scan {
  const { blocks, definitions } = scanBlocks(body, firstLine);
  const context: InlineContext = { definitions, labelFirst, links: [], tags: [] };
  const headings: Heading[] = [];
  let opening = '';
  for (const block of blocks) {
    scanInline(block, context);
    const { depth, line, nested, text } = block;
    if (depth > 0) headings.push({ depth, text: plainText(text, labelFirst), line, nested });
    else if (opening === '' && !NOT_PROSE.test(text)) opening = plainText(text, labelFirst);
  }
  return { headings, links: context.links, tags: context.tags, opening };
}
