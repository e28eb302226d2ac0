import { isArchived } from '../vault/paths.js';

/** The folder in which each type of note lives. */
export const TYPE_FOLDERS: ReadonlyMap<string, string> = new Map([
  ['daily', 'daily'],
  ['fact', 'facts'],
  ['locus', 'loci'],
  ['room', 'rooms'],
  ['contact', 'contacts'],
  ['project', 'projects'],
  ['decision', 'decisions'],
  ['knowledge', 'knowledge'],
  ['conversation', 'conversations'],
  ['skill', 'skills'],
  ['agent', 'agents'],
  ['query', 'queries'],
  ['job', 'jobs'],
  ['approval', 'approvals'],
]);

/** What the person writes for every session. A project may have its own. */
export const BOOTSTRAP_FILES = ['AGENTS.md', 'SOUL.md', 'USER.md', 'IDENTITY.md', 'RULES.md'];
export const STANDING_FILES = [...BOOTSTRAP_FILES, 'MEMORY.md', 'CONTEXT.md'];

const FOLDER_TYPES = new Map([...TYPE_FOLDERS].map(([type, folder]) => [folder, type])).set('journals', 'daily');
/** Types that can be a folder of files, of which only `ROOM.md`, `SKILL.md` or `AGENT.md` has the type. */
const PACKAGED_TYPES = new Set(['room', 'skill', 'agent']);

function segmentsOf(path: string): string[] {
  return path.split('/').slice(isArchived(path) ? 1 : 0);
}

export function typeFromPath(path: string): string {
  const segments = segmentsOf(path.toLowerCase());
  if (path.toLowerCase().endsWith('.locus')) return 'locus';
  if (/(?:^|\/)\d{6}\/\d{8}\.\w+$/.test(path)) return 'daily';
  const type = segments.length > 1 ? FOLDER_TYPES.get(segments[0] ?? '') : undefined;
  if (type === undefined) return 'note';
  const isSupportingFile = PACKAGED_TYPES.has(type) && segments.length > 2 && segments.at(-1) !== `${type}.md`;
  return isSupportingFile ? 'note' : type;
}

/** The room whose folder holds the note. */
export function roomFromPath(path: string): string | null {
  const [folder, name] = segmentsOf(path);
  return folder?.toLowerCase() === 'rooms' && name ? name.replace(/\.md$/i, '') : null;
}
