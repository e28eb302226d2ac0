import type { VaultPath } from '../../../core/vault/paths.js';
import type { SourceFile } from '../files/source-file.js';
import type { Skipped } from './reader.js';
import type { Outcome } from './storing/note-store.js';

interface Listener {
  onSkipped(skipped: Skipped): void;
  /** Counts one item that a filter has left out. */
  exclude(): void;
}

/** Lets another feature take the files that hold no conversations, within the same import and its report. */
export interface OtherFormats {
  /** Sources that are not on the disk. */
  files: SourceFile[];
  /** Reads the file and returns true, if its format is one of these. */
  claim(file: SourceFile, listener: Listener & { onBytes(count: number): void }): Promise<boolean>;
  /** Writes the notes, once all files are read. */
  finish(
    listener: Listener & {
      wasUndone(id: string): boolean;
      count(note: {
        id: string;
        type: string;
        path: VaultPath;
        outcome: Outcome;
        file: string;
        redacted: number;
      }): void;
    },
  ): Promise<void>;
  close(): void;
}

/** In the ledger, such a note goes by this and its id. No provider's name can start so. */
export const BY_ID = '#';
