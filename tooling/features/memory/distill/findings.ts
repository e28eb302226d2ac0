/** Something learnt from one message of a conversation, by its index in the main thread. */
export type Finding = { message: number; text: string } & (
  | { kind: 'fact'; category: string; isGlobal: boolean; error?: string; supersedes?: string }
  | { kind: 'decision' }
  | { kind: 'contact'; name: string; email?: string }
);

export interface Reading {
  findings: Finding[];
  /** From a model. */
  title?: string;
  summary?: string;
}
