import type { Change } from '../../../core/git/changes.js';
import { plural } from '../../../core/text/lines.js';
import { stemOf } from '../../../core/vault/paths.js';

const NAMED_IN_SUBJECT = 3;
const NAMED_IN_BODY = 100;

/** Such as "Add Trip; update Budget, 2025-03-03", with every path below it. */
export function messageFor(changes: readonly Change[], prefix: string): string {
  const verbOf = ({ from, before, after }: Change): string =>
    from ? 'move' : before && after ? 'update' : after ? 'add' : 'remove';
  const clauses = ['add', 'update', 'move', 'remove'].flatMap((verb) => {
    const names = changes
      .filter((change) => verbOf(change) === verb)
      .map(({ path }) => stemOf(path).replace(/\s+/g, ' '));
    const isShort = changes.length <= NAMED_IN_SUBJECT && names.join(', ').length <= 60;
    return names.length === 0 ? [] : [`${verb} ${isShort ? names.join(', ') : plural(names.length, 'file')}`];
  });
  const body = changes.slice(0, NAMED_IN_BODY).map((change) => `${verbOf(change)} ${change.path.slice(prefix.length)}`);
  return `${clauses.join('; ').replace(/^./, (letter) => letter.toUpperCase())}\n\n${body.join('\n')}\n`;
}
