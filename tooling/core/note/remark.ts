import type { Root } from 'mdast';
import remarkGfm from 'remark-gfm';
import remarkParse from 'remark-parse';
import { unified } from 'unified';
import { remarkVaultSyntax } from './remark-syntax.js';

const parser = unified().use(remarkParse).use(remarkGfm).use(remarkVaultSyntax).freeze();

/** The authoritative reading of a body. It is slow: keep it off the indexing path. */
export function parseMarkdown(body: string): Root {
  return parser.parse(body);
}
