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

/** `include` is two letters from `exclude`, and no slip for it. */
const isSlipFor = (right: string, key: string): boolean => key[0]?.toLowerCase() === right[0] && isAlike(key, right);

function exclusionsUnder(holder: unknown, isInImport: boolean): string[] {
  return Object.entries(fieldsOf(holder)).flatMap(([written, value]) => {
    const keys = written.split('.');
    const inImport = isInImport || keys.some((key) => isSlipFor('import', key));
    const last = keys.at(-1) ?? '';
    const keepsOut = isSlipFor('exclude', last) || (inImport && /^(?:ignore|skip|omit|block|deny)/i.test(last));
    return (keepsOut && patternsField.safeParse(value).data) || exclusionsUnder(value, inImport);
  });
}

/** `import.exclude` holds even when it is mistyped or misplaced, since what has been imported is hard to take back. */
export function excludedProjects(root: DiskPath): string[] {
  const bytes = readIfPresent(toDisk(root, SETTINGS_FILE)) ?? Buffer.alloc(0);
  // A tap may have any name.
  const { taps: _taps, ...written } = parseSettingsYaml(SETTINGS_FILE, bytes);
  return exclusionsUnder(written, false);
}

/** Makes the test for `import.exclude`: `.gitignore` patterns, matched against a conversation's project folder. */
export function exclusionTest(
  written: readonly string[],
): (conversation: Pick<Conversation, 'project' | 'projectHint'>) => boolean {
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
