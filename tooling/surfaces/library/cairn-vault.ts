// What the library promises of an open vault.
import type { UpkeepOptions } from '../../features/device/background/index.js';
import type { Methods } from './signatures.js';

export type WatchOptions = UpkeepOptions;

/** Each method returns what its command prints with `--json`, and fails with a `CairnError`. */
export interface CairnVault extends Methods {
  readonly root: string;
  /** Keeps the index fresh until the watcher or the vault is closed. */
  watch(options?: WatchOptions): Promise<{ close(): Promise<void> }>;
  close(): Promise<void>;
}
