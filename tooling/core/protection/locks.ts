import ignore from 'ignore';
import { field } from '../note/fields.js';
import type { Note } from '../note/parse.js';

export const locksItself = (note: Note | null): boolean => note !== null && field(note.properties, 'locked') === true;

/** Tells whether the patterns of `checks.locked` name a path. */
export function lockList(patterns: readonly string[]): (path: string) => boolean {
  if (patterns.length === 0) return () => false;
  const matcher = ignore({ allowRelativePaths: true }).add(patterns);
  return (path) => matcher.ignores(path);
}
