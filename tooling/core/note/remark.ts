import type { Nodes, Root } from 'mdast';
import type { Construct, ConstructRecord, Extension } from 'micromark-util-types';
import remarkGfm from 'remark-gfm';
import remarkParse from 'remark-parse';
import { type Processor, unified } from 'unified';
import { remarkVaultSyntax } from './remark-syntax.js';

/** GFM tries these at nearly every line or word. Each is left out for a text that could not hold one. */
const COSTLY: Record<string, RegExp> = {
  table: /\||:-|-:/,
  emailAutolink: /[\w.+-]@[\w.-]+\.\w/,
  protocolAutolink: /https?:\/\//i,
  wwwAutolink: /www\./i,
};
const MAY_BE_ADDRESS = /https?:\/\/|www\.|@/i;

function without(names: readonly string[], record: ConstructRecord = {}): ConstructRecord {
  const kept = Object.entries(record).map(
    ([code, constructs]) =>
      [code, [constructs ?? []].flat().filter(({ name = '' }: Construct) => !names.includes(name))] as const,
  );
  return Object.fromEntries(kept.filter(([, constructs]) => constructs.length > 0));
}

/** The elements that have an address in their own text, outside links. */
function withAddresses(node: Nodes): Nodes[] {
  if (!('children' in node) || node.type === 'link' || node.type === 'linkReference') return [];
  const children: Nodes[] = node.children;
  return children.some((child) => child.type === 'text' && MAY_BE_ADDRESS.test(child.value))
    ? [node]
    : children.flatMap(withAddresses);
}

function remarkWithout(this: Processor, { names }: { names: string[] }): void {
  const data = this.data();
  data.micromarkExtensions = data.micromarkExtensions?.map((extension: Extension) => ({
    ...extension,
    text: without(names, extension.text),
    flow: without(names, extension.flow),
  }));
  // GFM's second pass for addresses would walk the whole tree four times.
  data.fromMarkdownExtensions = data.fromMarkdownExtensions?.flat().map((extension) => ({
    ...extension,
    transforms: (extension.transforms ?? []).map((transform) => (tree: Root): undefined => {
      for (const node of withAddresses(tree)) transform(node as Root);
    }),
  }));
}

const parsers = new Map<string, Processor<Root>>();

function parse(text: string, isOfVault: boolean): Root {
  const names = Object.keys(COSTLY).filter((name) => !COSTLY[name]?.test(text));
  const key = `${isOfVault} ${names}`;
  const parser =
    parsers.get(key) ??
    unified()
      .use(remarkParse)
      .use(remarkGfm, { singleTilde: false })
      .use(remarkWithout, { names })
      .use(isOfVault ? [remarkVaultSyntax] : [])
      .freeze();
  parsers.set(key, parser);
  return parser.parse(text);
}

/** The authoritative reading of a body. It is slow: keep it off the indexing path. */
export const parseMarkdown = (body: string): Root => parse(body, true);

/** For text from outside the vault, in which `[[x]]` and `#x` mean nothing. */
export const parsePlainMarkdown = (text: string): Root => parse(text, false);
