import { CairnError } from '../../../core/errors.js';
import type { Refreshed } from '../../../core/index/refresh.js';
import { Watcher } from '../../../core/index/watcher.js';
import { repeat } from '../../../core/repeat.js';
import type { Vault } from '../../../core/vault/vault.js';
import { settlePending } from '../../governance/approvals/index.js';
import { deliverDue } from '../../governance/notifications/index.js';
import { HistoryFollower, type ImportReport } from '../../import/chats/index.js';
import { refreshProducts } from '../../reports/index.js';
import { keepInstalled } from '../../skills/install/index.js';
import { watchForIdleSessions } from '../live-sessions/index.js';
import { AutoSync, type AutoSyncOptions } from './auto-sync.js';

export interface UpkeepOptions {
  onChange?: (change: Pick<Refreshed, 'changed' | 'removed'>) => void;
  onImport?: (report: ImportReport) => void;
  onSync?: AutoSyncOptions['onSync'];
  /** Keeps syncing, whatever the setting `sync.auto` says. */
  sync?: AutoSyncOptions['always'];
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
const ERRANDS_MS = 1000;

/** All that `watch` and `serve` do in the background. */
export function startUpkeep(
  vault: Vault,
  { onChange, onImport, onSync, sync, onError = () => {} }: UpkeepOptions = {},
): Upkeep {
  let products: Promise<void> = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  let told = '';
  const updateClients = async (): Promise<void> => {
    const held =
      (await keepInstalled(vault))?.flatMap(({ client, name, reason }) =>
        reason ? [`${name} was not installed for ${client}: ${reason}`] : [],
      ) ?? [];
    for (const message of held.filter((line) => !told.includes(line))) onError(new CairnError('blocked', message));
    told = held.join('\n');
  };
  const updateProducts = (): void => {
    timer = undefined;
    products = products
      .then(() => refreshProducts(vault))
      .then(updateClients)
      .catch(onError);
  };
  let autoSync: AutoSync | undefined;
  const watcher = new Watcher(vault, {
    onError,
    onChange: (change) => {
      timer ??= setTimeout(updateProducts, PRODUCTS_DELAY_MS);
      autoSync?.noticeChange();
      onChange?.(change);
    },
  });
  const follower = watcher.ready.then(() => {
    autoSync = new AutoSync(vault, { always: sync, onSync, onError });
    return new HistoryFollower(vault, { onImport, onError });
  });
  const stopErrands = repeat(ERRANDS_MS, onError, async () => {
    settlePending(vault);
    await deliverDue(vault);
  });
  const stopIdleChecks = watchForIdleSessions(vault, onError);
  return {
    ready: watcher.ready,
    async close(): Promise<void> {
      await stopIdleChecks();
      await stopErrands();
      await (await follower).close();
      await autoSync?.close();
      await watcher.close();
      clearTimeout(timer);
      await products;
    },
  };
}
