import type { ListItem, Nodes, RootContent } from 'mdast';
import { plainText } from '../../../core/note/plain-text.js';
import { parseMarkdown } from '../../../core/note/remark.js';

export interface Statement {
  text: string;
  /** Within the body, from 1. */
  line: number;
  /** The headings above it, the outermost first. */
  headings: string[];
}

const ENDS_SENTENCE = /[.!?。！？]\s*$/;

/** Each list item, table row and paragraph of a flat memory file. Code stays with the statement before it. */
export function splitStatements(body: string): Statement[] {
  const statements: Statement[] = [];
  const headings: string[] = [];
  const source = (node: Nodes): string => body.slice(node.position?.start.offset, node.position?.end.offset);
  const add = (node: Nodes, text: string, below = 0): void =>
    void statements.push({
      text: text.trim(),
      line: (node.position?.start.line ?? 1) + below,
      headings: headings.filter(Boolean),
    });
  const addItem = (item: ListItem, lead: string): void => {
    const [first, second, ...others] = item.children;
    // An item that only names a subject lends it to each item under it.
    if (first && second?.type === 'list' && others.length === 0 && /:\**$/.test(source(first)))
      for (const child of second.children) addItem(child, `${lead}${source(first)} `);
    else if (first) {
      const indent = new RegExp(`^ {1,${(first.position?.start.column ?? 1) - 1}}|^\\t`, 'gm');
      add(item, lead + body.slice(first.position?.start.offset, item.position?.end.offset).replace(indent, ''));
    }
  };

  const nodes: RootContent[] = parseMarkdown(body).children;
  for (const [at, node] of nodes.entries()) {
    const before = nodes[at - 1];
    const last = statements.at(-1);
    if (node.type === 'heading') {
      headings.length = node.depth - 1;
      headings.push(plainText(node.children.map(source).join('')));
    } else if (node.type === 'list') {
      const isIntroduced = before?.type === 'paragraph' && /:\**$/.test(source(before));
      const lead = isIntroduced ? `${statements.pop()?.text} ` : '';
      for (const item of node.children) addItem(item, lead);
    } else if (node.type === 'table') {
      const [head = [], ...rows] = node.children.map((row) =>
        row.children.map((cell) => cell.children.map(source).join('')),
      );
      for (const [n, row] of rows.entries())
        add(node, row.map((cell, column) => `${head[column]}: ${cell}`).join('; '), n + 2);
    } else if (node.type === 'code' && last && before && before.type !== 'heading') {
      last.text += `\n\n${source(node)}`;
    } else if (node.type === 'paragraph') {
      // Lines that wrap a sentence belong together. A line that is whole by itself is a statement of its own.
      const lines = source(node).split('\n');
      const isWrapped = lines.some(
        (line, n) =>
          n > 0 &&
          (/^\p{Ll}/u.test(line) || (!ENDS_SENTENCE.test(lines[n - 1] ?? '') && (lines[n - 1] ?? '').length > 60)),
      );
      if (isWrapped) add(node, lines.join(' '));
      else for (const [n, line] of lines.entries()) add(node, line, n);
    } else if (node.type !== 'thematicBreak' && !source(node).startsWith('<!--')) {
      add(node, source(node));
    }
  }
  return statements.filter(({ text }) => /[\p{L}\p{N}]/u.test(text));
}
