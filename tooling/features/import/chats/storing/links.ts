import { markdownLink } from '../../../../core/conversation/markup.js';
import type { Relation } from '../../../../core/conversation/model.js';
import { pathFrom, stemOf, type VaultPath } from '../../../../core/vault/paths.js';

export interface Relative {
  path: VaultPath;
  relation: Relation;
}

const TO_PARENT: Record<Relation, string> = { subagent: 'Subagent of', resumed: 'Resumes', forked: 'Forked from' };
const TO_CHILD: Record<Relation, string> = { subagent: 'Subagent', resumed: 'Resumed in', forked: 'Fork' };

/** The list at the top of a transcript. It depends only on which notes exist, not on the order of their import. */
export function relativesList(note: VaultPath, parent: Relative | undefined, children: readonly Relative[]): string {
  const item = (words: string, path: VaultPath): string =>
    `- ${words}: ${markdownLink(stemOf(path).replace(/^\d{4}-\d\d-\d\d | [\da-f]{6}$/g, ''), pathFrom(note, path))}`;
  const below = children
    .toSorted((a, b) => (a.path < b.path ? -1 : 1))
    .map(({ path, relation }) => item(TO_CHILD[relation], path));
  return [...(parent ? [item(TO_PARENT[parent.relation], parent.path)] : []), ...below].join('\n');
}
