import ignore from 'ignore';
import { sha256 } from '../../../core/hash.js';
import { expandHome } from '../../../core/vault/paths.js';
import type { Conversation } from './conversation.js';

const withSlashes = (path: string): string => path.replaceAll('\\', '/').replace(/^([a-z]):/i, '/$1');
/** How Cursor spells a folder in its own paths. */
const slugOf = (path: string): string =>
  path
    .toLowerCase()
    .replace(/[^a-z\d*]+/g, '-')
    .replace(/^-|-$/g, '');

/** Makes the test for `import.exclude`: `.gitignore` patterns, matched against a conversation's project folder. */
export function exclusionTest(written: readonly string[]): (conversation: Conversation) => boolean {
  const folders = written.map((pattern) => expandHome(pattern).replace(/[\\/]\**$/, ''));
  // The list is shared by devices whose home folders differ.
  const elsewhere = written
    .filter((pattern) => pattern.startsWith('~/'))
    .flatMap((pattern) => ['/home/*', '/Users/*', '/*/Users/*'].map((home) => home + pattern.slice(1)));
  const patterns = [...folders, ...elsewhere]
    .map(withSlashes)
    .map((pattern) => (/^[^/!]/.test(pattern) ? `**/${pattern}` : pattern));
  const byPath = ignore({ allowRelativePaths: true }).add(patterns);
  const bySlug = ignore({ allowRelativePaths: true }).add(
    patterns.map((pattern) => `${slugOf(pattern)}-*`.replace(/^\*\*-/, '*')),
  );
  const hashes = new Set(folders.map(sha256));
  return ({ project, projectHint }) => {
    if (project) return byPath.ignores(`${withSlashes(project).replace(/^\/+|\/+$/g, '') || '-'}/`);
    return Boolean(projectHint) && (hashes.has(projectHint ?? '') || bySlug.ignores(`${slugOf(projectHint ?? '')}-`));
  };
}
