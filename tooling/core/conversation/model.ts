// The one shape that every importer produces and that a conversation note holds.

export const ROLES = ['user', 'assistant', 'tool', 'system'] as const;
/** `user` is only what the person said. */
export type Role = (typeof ROLES)[number];

/** What a `system` message is: a subagent's task, a compaction summary, and so on. A `note` is the person's remark. */
export const SYSTEM_KINDS = ['task', 'summary', 'instructions', 'notice', 'note'] as const;
export type SystemKind = (typeof SYSTEM_KINDS)[number];

export const OVERFLOW_PARTS = ['text', 'input', 'reasoning'] as const;

export interface Attachment {
  name: string;
  /** Its name in the folder beside the note. Absent when the source did not include the content. */
  file?: string;
  /** The file holds the whole of this part of the message, and the note only its start. */
  holds?: (typeof OVERFLOW_PARTS)[number];
}

export interface ToolCall {
  name: string;
  input: string;
  /** The files that the call names. */
  files?: string[];
  failed?: boolean;
}

export interface Message<Attached = Attachment> {
  role: Role;
  /** For a tool, its output. */
  text: string;
  /** ISO 8601 in UTC. */
  time: string | null;
  kind?: SystemKind;
  model?: string;
  /** What the model thought before this message. */
  reasoning?: string;
  tool?: ToolCall;
  attachments?: Attached[];
  /** The client's reason for stopping the turn after this message. It is no part of a hash or a checksum. */
  stopped?: string;
  /** Set when the person has changed the message in the note: the `checksum` of what was imported. */
  edited?: string;
}

/** Messages apart from the main thread: given up for an edit, copied from another session, or since dropped. */
export const BRANCH_KINDS = ['abandoned', 'inherited', 'dropped'] as const;

export interface Branch<M = Message> {
  kind: (typeof BRANCH_KINDS)[number];
  /** How many messages of the main thread come before it. */
  after: number;
  messages: M[];
}

export interface Threads<M = Message> {
  messages: M[];
  branches: Branch<M>[];
}

export const RELATIONS = ['subagent', 'resumed', 'forked'] as const;
export type Relation = (typeof RELATIONS)[number];

export interface Tokens {
  /** Without the cached ones. */
  input: number;
  output: number;
  cached: number;
}

/** What the importer remembers in the note, to judge the next version of the conversation. */
export interface Revision {
  /** SHA-256 of the source's content. */
  hash: string;
  count: number;
  size: number;
  /** The title as imported. A different one in the frontmatter is the person's. */
  title: string;
  /** The name of the folder for bulky parts. */
  folder: string;
  /** From a store that holds less than the provider's main one. */
  partial?: boolean;
}

export function allMessages<M>({ messages, branches }: Threads<M>): M[] {
  return [...messages, ...branches.flatMap((branch) => branch.messages)];
}

export function mapMessages<A, B>({ messages, branches }: Threads<A>, convert: (message: A) => B): Threads<B> {
  return {
    messages: messages.map(convert),
    branches: branches.map((branch) => ({ ...branch, messages: branch.messages.map(convert) })),
  };
}

export function conversationKey({ provider, id }: { provider: string; id: string }): string {
  return `${provider} ${id}`;
}

export function sumTokens(counts: readonly (Tokens | null | undefined)[]): Tokens {
  const sum = (key: keyof Tokens): number => counts.reduce((total, tokens) => total + (tokens?.[key] ?? 0), 0);
  return { input: sum('input'), output: sum('output'), cached: sum('cached') };
}

/** Tells a message that the person has edited from one that the source has changed. */
export function checksum({ text, reasoning = '', tool }: Message<unknown>): string {
  const { crc32 } = process.getBuiltinModule('node:zlib');
  return crc32(text, crc32(reasoning, crc32(tool?.input ?? ''))).toString(36);
}
