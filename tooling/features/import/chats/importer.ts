import type { Database } from '../../../core/index/database.js';
import type { SourceFile } from '../files/source-file.js';
import type { Conversation } from './conversation.js';

type Conversations = Conversation[] | Promise<Conversation[]>;

/** The parent that the vault has on record for a conversation: null if none, undefined if it is not in the vault. */
export type KnownParent = (provider: string, id: string) => string | null | undefined;

/** A folder in which a coding agent keeps its history on this device. */
export interface History {
  folder: string;
  /** Matches the paths, relative to the folder, that hold conversations. */
  files: RegExp;
  /** How many levels of folders to look into. */
  depth: number;
}

/** One provider's formats. Each is recognised by its shape, never by its file's name. */
export interface Importer {
  /** A JSON object, alone or as an item of an array. */
  document?: {
    matches(value: Record<string, unknown>): boolean;
    read(value: unknown, file: SourceFile): Conversations;
  };
  /** JSON Lines. One matching row claims the file. */
  log?: {
    matches(row: Record<string, unknown>): boolean;
    read(rows: AsyncIterable<unknown>, file: SourceFile, knownParent: KnownParent): Conversations;
  };
  /** SQLite. Each function reads one conversation, so that a broken one fails alone. `session` asks for one, with its subagents. */
  database?: { tables: string[]; read(db: Database, session?: string): Iterable<() => Conversation> };
  /** Paths that come with this format and hold no conversation of their own. They are passed over in silence. */
  companions?: RegExp;
  histories?(home: string): History[];
}
