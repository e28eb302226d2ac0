export { CairnError, type ErrorCode } from './core/errors.js';
export type { NoteSummary } from './core/index/catalog.js';
export type { Problem, Severity } from './core/problem.js';
export type { HandoverReport } from './features/device/live-sessions/index.js';
export type { SetupReport } from './features/device/setup/index.js';
export type { IndexReport, VaultStatus } from './features/device/status/index.js';
export type { TrustReport } from './features/device/trust/index.js';
export type { ImportReport, UndoReport } from './features/import/chats/index.js';
export type { Context } from './features/memory/context/index.js';
export type { CurateReport } from './features/memory/curate/index.js';
export type { DistillReport } from './features/memory/distill/index.js';
export type { Handover } from './features/memory/handover/index.js';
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
export type { Candidate, Review } from './features/memory/review/index.js';
export type { EmbedReport, ModelStatus } from './features/models/index.js';
export type { CheckReport } from './features/notes/check/index.js';
export type { ExportReport, Passport } from './features/notes/export/index.js';
export type { DiffReport, NoteHistory, Restored } from './features/notes/history/index.js';
export type {
  CreatedNote,
  MoveReport,
  NoteList,
  ShownLink,
  ShownMessage,
  ShownNote,
} from './features/notes/index.js';
export type { Digest, Room, RoomSummary, Session, SessionList, Stats } from './features/reports/index.js';
export type { SearchHit, SearchResults } from './features/search/index.js';
export type { QueryList, QueryResults } from './features/search/saved-queries/index.js';
export type { BuildReport } from './features/site/index.js';
export type { Conflict, Resolution, SyncReport } from './features/sync/index.js';
export type { AgentHost } from './surfaces/library/arguments.js';
export type { CairnVault, WatchOptions } from './surfaces/library/cairn-vault.js';
export { cloneVault, initVault, openVault } from './surfaces/library/open.js';
