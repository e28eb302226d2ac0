import type { Vault } from '../../../core/vault/vault.js';
import type { Models } from '../../models/index.js';
import type { Writer } from '../../notes/index.js';

export interface Proposal {
  path: string;
  line?: number;
  /** The other note: the one that is kept, or linked to. */
  target?: string;
  message: string;
  /** Absent for what only the person can mend. It must be safe to stop at any point, and to run again. */
  apply?: (writer: Writer) => Promise<unknown>;
}

/** One kind of untidiness. */
export interface Chore {
  kind: string;
  find(vault: Vault, models: Models | null): Promise<Proposal[]>;
}
