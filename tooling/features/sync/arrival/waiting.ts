import { CairnError } from '../../../core/errors.js';
import type { SyncState } from '../state.js';
import type { Workspace } from '../workspace.js';

export const CHOICES =
  'Run `cairn sync --accept` to take that change, or `cairn sync --put-back` to undo it on every device.';

/** Stops the sync until the person has chosen. `loss` is all that their `--put-back` may undo. */
export function waitForChoice({ state }: Workspace, loss: SyncState['values']['loss'], ...lines: string[]): never {
  const waiting = lines.join('\n');
  state.update({ waiting, loss });
  throw new CairnError('conflict', waiting);
}
