import type { Note } from '../../../../core/note/parse.js';
import { lockList, locksItself } from '../../../../core/protection/locks.js';
import { readSubject } from '../checked-file.js';
import type { Policy } from '../policy.js';
import type { Rule } from '../rule.js';

export const isListed = (policy: Policy, path: string): boolean => lockList(policy.locked)(path);

export function isLocked(policy: Policy, note: Note): boolean {
  return locksItself(note) || isListed(policy, note.path);
}

/** The note's text without its `locked` line, and without frontmatter that holds nothing else. */
const withoutLock = (text: string | null): string | undefined =>
  text
    ?.replace(/^locked:.*\n/im, '')
    .replace(/^---\n---\n/, '')
    .trimStart();

export const locked: Rule = {
  name: 'locked',
  check({ path, text, deleted, earlier = [] }, policy) {
    if (earlier.length === 0) return [];
    const action = deleted ? 'moved or deleted' : 'changed';
    if (isListed(policy, path))
      return [
        { line: 1, message: `policy.yaml locks this file, so it cannot be ${action}; take it off checks.locked first` },
      ];
    // A merge may join one device's lock with another's edit.
    const versions = earlier.map((bytes) =>
      readSubject({
        path,
        size: 0,
        bytes: /l\0?o\0?c\0?k/i.test(bytes?.toString('latin1', 0, 1 << 18) ?? '') ? bytes : null,
      }),
    );
    if (
      !versions.every(({ note }) => locksItself(note)) ||
      withoutLock(versions[0]?.text ?? null) === withoutLock(text)
    )
      return [];
    return [
      {
        line: 1,
        message: `this note is locked, so it cannot be ${action}; first remove "locked: true" in a commit of its own`,
      },
    ];
  },
};
