import { plural } from '../../core/text/lines.js';
import type { SyncReport } from '../../features/sync/index.js';
import { inert, problemLine } from './terminal.js';

/** Empty when nothing happened. */
export function describeSync({
  committed,
  pulled,
  pushed,
  conflicts,
  problems,
  notices,
  remote,
  pushedTo = remote ?? '',
}: SyncReport): string[] {
  const held = new Set(problems.map(({ path }) => path)).size;
  return [
    committed && 'Committed your changes.',
    pulled && `Merged changes from ${remote}.`,
    pushed && `Pushed to ${pushedTo}.`,
    ...notices.map(inert),
    conflicts.length > 0 && `Kept both versions of ${inert(conflicts.join(', '))}. See \`cairn conflicts\`.`,
    ...problems.map(problemLine),
    held > 0 && `Held back ${plural(held, 'file')}, unchanged on this device.`,
  ].filter((line) => line !== false);
}
