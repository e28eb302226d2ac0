import type * as z from 'zod';
import { loadVault } from './core/vault/vault.js';
import type * as archive from './features/archive/index.js';
import type * as check from './features/check/index.js';
import type * as exporting from './features/export/index.js';
import type * as history from './features/history/index.js';
import type * as notes from './features/notes/index.js';
import type * as products from './features/products/index.js';
import type * as publish from './features/publish/index.js';
import type * as search from './features/search/index.js';
import type * as setup from './features/setup/index.js';
import type * as status from './features/status/index.js';
import type * as sync from './features/sync/index.js';
import type * as upkeep from './features/upkeep/index.js';

export { CairnError, type ErrorCode } from './core/errors.js';
export type { NoteSummary } from './core/index/catalog.js';
export type { Problem, Severity } from './core/problem.js';
export type { ImportReport, UndoReport } from './features/archive/index.js';
export type { CheckReport } from './features/check/index.js';
export type { ExportReport, Passport } from './features/export/index.js';
export type { DiffReport, NoteHistory, Restored } from './features/history/index.js';
export type {
  CreatedNote,
  IndexReport,
  MoveReport,
  NoteList,
  ShownLink,
  ShownMessage,
  ShownNote,
} from './features/notes/index.js';
export type { Digest, Session, SessionList, Stats } from './features/products/index.js';
export type { BuildReport } from './features/publish/index.js';
export type { SearchHit, SearchResults } from './features/search/index.js';
export type { SetupReport } from './features/setup/index.js';
export type { VaultStatus } from './features/status/index.js';
export type { Conflict, Resolution, SyncReport } from './features/sync/index.js';

/** An operation's input, without the fields that its method takes as arguments. */
type Options<Operation extends { input: z.ZodType }, Given extends string = never> = Omit<
  z.input<Operation['input']>,
  Given
>;

export type WatchOptions = upkeep.UpkeepOptions;

/** Each method returns what its command prints with `--json`, and fails with a `CairnError`. */
export interface CairnVault {
  readonly root: string;
  search(query: string, options?: Options<typeof search.search, 'query'>): Promise<search.SearchResults>;
  show(note: string, options?: Options<typeof notes.showNote, 'note'>): Promise<notes.ShownNote>;
  list(options?: Options<typeof notes.listNotes>): Promise<notes.NoteList>;
  create(title: string, options?: Options<typeof notes.createNote, 'title'>): Promise<notes.CreatedNote>;
  index(options?: Options<typeof notes.updateIndex>): Promise<notes.IndexReport>;
  status(options?: Options<typeof status.vaultStatus>): Promise<status.VaultStatus>;
  check(options?: Options<typeof check.checkVault>): Promise<check.CheckReport>;
  /** With no paths, imports the histories of this device's coding agents. */
  import(
    paths?: string[],
    options?: Options<typeof archive.importConversations, 'paths'>,
  ): Promise<archive.ImportReport>;
  undoImport(paths?: string[], options?: Options<typeof archive.undoImport, 'paths'>): Promise<archive.UndoReport>;
  sessions(options?: Options<typeof products.listSessions>): Promise<products.SessionList>;
  digest(period: 'day' | 'week', options?: Options<typeof products.makeDigest, 'period'>): Promise<products.Digest>;
  stats(options?: Options<typeof products.sessionStats>): Promise<products.Stats>;
  sync(options?: Options<typeof sync.syncVault>): Promise<sync.SyncReport>;
  conflicts(options?: Options<typeof sync.listConflicts>): Promise<{ conflicts: sync.Conflict[] }>;
  resolve(path: string, options: Options<typeof sync.resolveConflicts, 'path'>): Promise<sync.Resolution>;
  move(from: string, to: string, options?: Options<typeof notes.moveNote, 'from' | 'to'>): Promise<notes.MoveReport>;
  history(note: string, options?: Options<typeof history.noteHistory, 'note'>): Promise<history.NoteHistory>;
  diff(options?: Options<typeof history.diffNotes>): Promise<history.DiffReport>;
  restore(note: string, options?: Options<typeof history.restoreNote, 'note'>): Promise<history.Restored>;
  export(options: Options<typeof exporting.exportVault>): Promise<exporting.ExportReport>;
  passport(options?: Options<typeof exporting.makePassport>): Promise<exporting.Passport>;
  buildSite(options: Options<typeof publish.buildSite>): Promise<publish.BuildReport>;
  /** Keeps the index fresh until the watcher or the vault is closed. */
  watch(options?: WatchOptions): Promise<{ close(): Promise<void> }>;
  close(): Promise<void>;
}

// Loaded on first use, so that a program that only searches starts fast.
const features = {
  export: (): Promise<typeof exporting> => import('./features/export/index.js'),
  history: (): Promise<typeof history> => import('./features/history/index.js'),
  archive: (): Promise<typeof archive> => import('./features/archive/index.js'),
  products: (): Promise<typeof products> => import('./features/products/index.js'),
  upkeep: (): Promise<typeof upkeep> => import('./features/upkeep/index.js'),
  check: (): Promise<typeof check> => import('./features/check/index.js'),
  notes: (): Promise<typeof notes> => import('./features/notes/index.js'),
  publish: (): Promise<typeof publish> => import('./features/publish/index.js'),
  search: (): Promise<typeof search> => import('./features/search/index.js'),
  setup: (): Promise<typeof setup> => import('./features/setup/index.js'),
  status: (): Promise<typeof status> => import('./features/status/index.js'),
  sync: (): Promise<typeof sync> => import('./features/sync/index.js'),
};

/** Opens any folder of Markdown as a vault. */
export async function openVault(dir: string): Promise<CairnVault> {
  const vault = loadVault(dir);
  const watchers: { close(): Promise<void> }[] = [];
  return {
    root: vault.root,
    search: async (query, options) => (await features.search()).search(vault, { ...options, query }),
    show: async (note, options) => (await features.notes()).showNote(vault, { ...options, note }),
    list: async (options = {}) => (await features.notes()).listNotes(vault, options),
    create: async (title, options) => (await features.notes()).createNote(vault, { ...options, title }),
    index: async (options = {}) => (await features.notes()).updateIndex(vault, options),
    status: async (options = {}) => (await features.status()).vaultStatus(vault, options),
    check: async (options = {}) => (await features.check()).checkVault(vault, options),
    import: async (paths, options) => (await features.archive()).importConversations(vault, { ...options, paths }),
    undoImport: async (paths, options) => (await features.archive()).undoImport(vault, { ...options, paths }),
    sessions: async (options = {}) => (await features.products()).listSessions(vault, options),
    digest: async (period, options) => (await features.products()).makeDigest(vault, { ...options, period }),
    stats: async (options = {}) => (await features.products()).sessionStats(vault, options),
    sync: async (options = {}) => (await features.sync()).syncVault(vault, options),
    conflicts: async (options = {}) => (await features.sync()).listConflicts(vault, options),
    resolve: async (path, options) => (await features.sync()).resolveConflicts(vault, { ...options, path }),
    move: async (from, to, options) => (await features.notes()).moveNote(vault, { ...options, from, to }),
    history: async (note, options) => (await features.history()).noteHistory(vault, { ...options, note }),
    diff: async (options = {}) => (await features.history()).diffNotes(vault, options),
    restore: async (note, options) => (await features.history()).restoreNote(vault, { ...options, note }),
    export: async (options) => (await features.export()).exportVault(vault, options),
    passport: async (options = {}) => (await features.export()).makePassport(vault, options),
    buildSite: async (options) => (await features.publish()).buildSite(vault, options),
    async watch(options) {
      const watcher = (await features.upkeep()).startUpkeep(vault, options);
      watchers.push(watcher);
      await watcher.ready;
      return { close: () => watcher.close() };
    },
    async close() {
      await Promise.all(watchers.map((watcher) => watcher.close()));
      await vault.index.close();
    },
  };
}

/** What `cairn init` does. */
export async function initVault(dir: string): Promise<setup.SetupReport> {
  return (await features.setup()).initVault({ dir });
}

/** What `cairn clone` does. */
export async function cloneVault(url: string, dir: string): Promise<setup.SetupReport> {
  return (await features.setup()).cloneVault({ url, dir });
}
