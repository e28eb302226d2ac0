import ignore from 'ignore';
import { fieldsOf } from '../../../core/guards.js';
import { sha256 } from '../../../core/hash.js';
import { parseSettingsYaml } from '../../../core/settings/file.js';
import { patterns as patternsField } from '../../../core/settings/general.js';
import { isAlike } from '../../../core/settings/unknown-keys.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { type DiskPath, expandHome, SETTINGS_FILE, toDisk } from '../../../core/vault/paths.js';
import type { Conversation } from './conversation.js';

const withSlashes = (path: string): string => path.replaceAll('\\', '/').replace(/^([a-z]):/i, '/$1');
/** How Cursor spells a folder in its own paths. */
const slugOf = (path: string): string =>
  path
    .toLowerCase()
    .replace(/[^a-z\d*]+/g, '-')
    .replace(/^-|-$/g, '');

/** The values under `key`, and under the keys that are slips for it. `include` is no slip for `exclude`. */
function underAlike(holder: unknown, key: string): unknown[] {
  return Object.entries(fieldsOf(holder)).flatMap(([name, value]) =>
    name[0]?.toLowerCase() === key[0] && isAlike(name, key) ? [value] : [],
  );
}

/** `import.exclude` holds even when it is mistyped or stands at the top, since what has been imported is hard to take back. */
export function excludedProjects(root: DiskPath): string[] {
  const written = parseSettingsYaml(SETTINGS_FILE, readIfPresent(toDisk(root, SETTINGS_FILE)) ?? Buffer.alloc(0));
  return [written, ...underAlike(written, 'import')]
    .flatMap((section) => underAlike(section, 'exclude'))
    .flatMap((value) => patternsField.safeParse(value).data ?? []);
}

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
