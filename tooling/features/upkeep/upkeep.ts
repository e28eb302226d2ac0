import type { Refreshed } from '../../core/index/refresh.js';
import { Watcher } from '../../core/index/watcher.js';
import type { Vault } from '../../core/vault/vault.js';
import { HistoryFollower, type ImportReport } from '../archive/index.js';
import { refreshProducts } from '../products/index.js';

export interface UpkeepOptions {
  onChange?: (change: Pick<Refreshed, 'changed' | 'removed'>) => void;
  onImport?: (report: ImportReport) => void;
  /** The work carries on after an error. */
  onError?: (error: unknown) => void;
}

export interface Upkeep {
  /** Settles once the index has caught up. */
  ready: Promise<void>;
  close(): Promise<void>;
}

/** Products wait for a pause in the changes, so that they never delay a save's way into search. */
const PRODUCTS_DELAY_MS = 300;

/** All that `watch` and `serve` do in the background. */
export function startUpkeep(vault: Vault, { onChange, onImport, onError = () => {} }: UpkeepOptions = {}): Upkeep {
  let products: Promise<void> = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  const updateProducts = (): void => {
    timer = undefined;
    products = products.then(() => refreshProducts(vault)).catch(onError);
  };
  const watcher = new Watcher(vault, {
    onError,
    onChange: (change) => {
      timer ??= setTimeout(updateProducts, PRODUCTS_DELAY_MS);
      onChange?.(change);
    },
  });
  const follower = watcher.ready.then(() => new HistoryFollower(vault, { onImport, onError }));
  return {
    ready: watcher.ready,
    async close(): Promise<void> {
      await (await follower).close();
      await watcher.close();
      clearTimeout(timer);
      await products;
    },
  };
}
