import type { ClientName } from '../../core/client-folders.js';
import type { LifecycleEvent } from '../../features/device/live-sessions/index.js';
import type * as permissions from '../../features/governance/permissions/index.js';
import type { ConfigFile, Launch } from './config/config-file.js';

export interface Place {
  home: string;
  /** Null when Cairn is connected for the user. */
  project: string | null;
}

export interface ToolCall extends permissions.ToolCall {
  session: string;
}

/** A client's hook before each tool call. */
export interface Gate {
  /** It puts an "ask" to the person itself. The others are refused until an approval is given. */
  asksItself?: boolean;
  /** Null for any other event. */
  read(payload: unknown): ToolCall | null;
  answer(outcome: 'allow' | 'ask' | 'deny', reason: string): object | null;
}

/** One coding agent. */
export interface Client {
  name: ClientName;
  title: string;
  program: string;
  /** The command that opens a session with this prompt. `more` are the person's own arguments. */
  start(prompt: string, more: readonly string[]): string[];
  /** The most that it lets a hook add to the model's context. */
  contextBytes: number;
  files(place: Place, launch: Launch): ConfigFile[];
  /** What only the person can do, because the client wants their consent. */
  consent(place: Place): string[];
  /** Whether that consent is known to be missing. */
  lacksConsent?(): boolean;
  /** Null for an event that is of no interest. Throws for a payload that makes no sense. */
  readEvent(payload: unknown): (Omit<LifecycleEvent, 'client'> & { name: string }) | null;
  gate: Gate;
  /** What to print, for an event of that name. `text` may be empty. */
  answer(name: string, text: string): object | null;
}
