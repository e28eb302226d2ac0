export { CairnError, type ErrorCode } from './core/errors.js';
export type { NoteSummary } from './core/index/catalog.js';
export type { Problem, Severity } from './core/problem.js';
export type { ImportReport, UndoReport } from './features/archive/index.js';
export type { CheckReport } from './features/check/index.js';
export type { Context } from './features/context/index.js';
export type { CurateReport } from './features/curator/index.js';
export type { ExportReport, Passport } from './features/export/index.js';
export type { DiffReport, NoteHistory, Restored } from './features/history/index.js';
export type { DistillReport } from './features/librarian/index.js';
export type {
  DailyNotes,
  ErrorPattern,
  Fact,
  FactImport,
  FactList,
  Forgotten,
  LongTermMemory,
  ProjectSummary,
  Remembered,
  Topic,
  WorkingMemory,
} from './features/memory/index.js';
export type { EmbedReport, ModelStatus } from './features/models/index.js';
export type {
  CreatedNote,
  IndexReport,
  MoveReport,
  NoteList,
  ShownLink,
  ShownMessage,
  ShownNote,
} from './features/notes/index.js';
export type { Digest, Room, RoomSummary, Session, SessionList, Stats } from './features/products/index.js';
export type { BuildReport } from './features/publish/index.js';
export type { QueryList, QueryResults } from './features/queries/index.js';
export type { SearchHit, SearchResults } from './features/search/index.js';
export type { SetupReport } from './features/setup/index.js';
export type { VaultStatus } from './features/status/index.js';
export type { Conflict, Resolution, SyncReport } from './features/sync/index.js';
export type { TrustReport } from './features/trust/index.js';
export type { AgentHost, CairnVault, WatchOptions } from './surfaces/library/cairn-vault.js';
export { cloneVault, initVault, openVault } from './surfaces/library/open.js';
