import type { Root } from 'mdast';
import remarkGfm from 'remark-gfm';
import remarkParse from 'remark-parse';
import { unified } from 'unified';
import { remarkVaultSyntax } from './remark-syntax.js';

const plainParser = unified().use(remarkParse).use(remarkGfm).freeze();
const parser = plainParser().use(remarkVaultSyntax).freeze();

/** The authoritative reading of a body. It is slow: keep it off the indexing path. */
export function parseMarkdown(body: string): Root {
  return parser.parse(body);
}

/** For text from outside the vault, in which `[[x]]` and `#x` mean nothing. */
export function parsePlainMarkdown(text: string): Root {
  return plainParser.parse(text);
}
