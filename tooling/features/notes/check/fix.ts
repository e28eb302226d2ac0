import { CairnError } from '../../../core/errors.js';
import { LinkGraph } from '../../../core/index/link-graph.js';
import { isRelative } from '../../../core/index/link-keys.js';
import { editNote, ownLineCount } from '../../../core/note/edit.js';
import type { Link } from '../../../core/note/link.js';
import { isProperties, readAsText, splitEntries } from '../../../core/note/properties.js';
import { parseYaml } from '../../../core/note/yaml.js';
import type { Problem } from '../../../core/problem.js';
import { nameOf, pathFrom, type VaultPath, withoutNoteExtension } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import type { Policy } from './policy.js';
import { isLocked } from './rules/locked.js';

/** Makes the repairs that leave a note's meaning as it is. Returns the notes that changed. */
export async function fixProblems(
  vault: Vault,
  policy: Policy,
  problems: readonly Problem[],
  dryRun: boolean,
): Promise<string[]> {
  const { rewriteLinks } = await import('../../../core/note/relink.js');
  const paths = new Set(
    problems
      .filter(({ rule }) => rule === 'frontmatter' || rule === 'broken-link')
      .map(({ path }) => path as VaultPath),
  );
  return vault.index.read(
    (db) => {
      const graph = new LinkGraph(db);
      return [...paths].filter((path) => {
        try {
          return editNote(
            vault.root,
            path,
            (text, note) => {
              if (isLocked(policy, note)) return text;
              const retarget = (link: Link): string | undefined => movedTarget(graph, path, link);
              const linked = note.links.some(retarget) ? rewriteLinks(text, note, retarget) : text;
              return note.source ? withQuotedValues(linked, note.bodyLine - 2) : linked;
            },
            dryRun,
          );
        } catch (error) {
          // Its encoding is in doubt, and `check` says so.
          if (error instanceof CairnError) return false;
          throw error;
        }
      });
    },
    { refresh: false },
  );
}

/** For a broken link whose file is now in another folder, and is the only one of that name. */
function movedTarget(graph: LinkGraph, from: VaultPath, link: Link): string | undefined {
  const name = nameOf(link.target);
  if (graph.resolve(from, link) !== null || !(link.target.includes('/') || isRelative(link.target))) return undefined;
  const [only, other] = graph.candidates(name);
  if (only === undefined || other !== undefined || withoutNoteExtension(nameOf(only)) !== withoutNoteExtension(name))
    return undefined;
  return link.kind === 'wiki' ? name : pathFrom(from, only);
}

/** Quotes each value that Cairn already reads as text, so that other tools read it the same way. */
function withQuotedValues(text: string, closingLine: number): string {
  const lines = text.split('\n');
  for (const entry of splitEntries(lines.slice(1, closingLine).join('\n')).reverse()) {
    const alone = parseYaml(entry.lines.join('\n'));
    const [, value] =
      (alone.ok && (alone.value === null || isProperties(alone.value)) ? undefined : readAsText(entry)) ?? [];
    const own = entry.lines.slice(0, ownLineCount(entry));
    // An anchor may be defined under another key.
    if (/^[*&][\w-]+$/.test(String(value))) continue;
    if (typeof value === 'string')
      lines.splice(entry.index + 1, own.length, `${own[0]?.split(':', 1)[0]}: ${JSON.stringify(value)}`);
    else if (Array.isArray(value)) lines.splice(entry.index + 1, own.length, ...own.map(withQuotedItem));
  }
  return lines.join('\n');
}

function withQuotedItem(line: string): string {
  return line.replace(/^(\s*- +)(.+)$/, (whole, dash: string, item: string) =>
    parseYaml(item).ok ? whole : dash + JSON.stringify(item.trim()),
  );
}
