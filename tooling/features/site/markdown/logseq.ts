import type { PhrasingContent, Root } from 'mdast';
import { visit } from 'unist-util-visit';

/** What Logseq writes under a block for its own use. */
const BOOKKEEPING = /(?:^|\n)(?:id|collapsed|heading|(?:created|updated)[-_]at|logseq\.[\w.-]+):: .*/g;
const BEFORE_PROPERTY = /\n(?=[\w-]+:: )/;

/** Hides Logseq's bookkeeping, and gives each other `key:: value` a line of its own. */
export function tidyLogseqProperties(tree: Root): void {
  visit(tree, 'paragraph', (paragraph) => {
    paragraph.children = paragraph.children.flatMap((node): PhrasingContent[] => {
      if (node.type !== 'text' || !node.value.includes(':: ')) return [node];
      const lines = node.value.replace(BOOKKEEPING, '').split(BEFORE_PROPERTY);
      return lines.flatMap((value): PhrasingContent[] => [{ type: 'break' }, { type: 'text', value }]).slice(1);
    });
  });
}
