import { isConflictCopy, readConflictRecords } from '../../../../core/note/conflict-record.js';
import type { Rule } from '../rule.js';

export const syncConflict: Rule = {
  name: 'sync-conflict',
  check({ path, note }) {
    const records = note ? readConflictRecords(note.body.split('\n')).map(({ start }) => start + note.bodyLine) : [];
    return [...(isConflictCopy(path) ? [1] : []), ...records].map((line) => ({
      line,
      message: "two devices' versions wait for a choice; see `cairn conflicts`",
    }));
  },
};
