import type { Attachment, Message, Relation, Threads, Tokens } from '../../../core/conversation/model.js';

export interface SourceAttachment extends Attachment {
  /** Absent when the source only names the file. */
  content?: Buffer;
}

export type SourceMessage = Message<SourceAttachment>;

/** What an importer makes of one conversation, before it is redacted and written. */
export interface Conversation extends Threads<SourceMessage> {
  provider: string;
  id: string;
  title?: string | null;
  /** The provider names its chats at the start and seldom again, so the title can name the file too. */
  titleIsStable?: boolean;
  created?: string | null;
  updated?: string | null;
  /** The working folder. */
  project?: string | null;
  /** The address of the folder's repository, where the source records it. */
  remote?: string | null;
  /** Which repository the folder is. The import works it out. */
  projectId?: string;
  /** For the exclude list, when the source has only a hash or a mangled form of the folder. */
  projectHint?: string | null;
  gitBranch?: string | null;
  tokens?: Tokens;
  parent?: { id: string; relation: Relation };
  /** From a store that holds less than the provider's main one. */
  partial?: boolean;
}
