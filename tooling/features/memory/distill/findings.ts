/** Something learnt from one message of a conversation, by its index in the main thread. */
export type Finding = { message: number; text: string } & (
  | {
      kind: 'fact';
      /** `rule`, `preference` and `profile` say how to work with the person. Others are facts about the work. */
      category: string;
      /** It is about the person, and so holds in every project. */
      isGlobal: boolean;
      /** For a fix: the error that it answers. Such a fact is not the person's word. */
      error?: string;
      supersedes?: string;
      /** The person's own words, where a model has reworded them. */
      quote?: string;
    }
  | { kind: 'decision'; supersedes?: string; quote?: string }
  | { kind: 'contact'; name: string; email?: string }
  /** It may be lasting, and waits for review. `score` is from 0 to 1, the likeliest highest. */
  | { kind: 'candidate'; score: number }
);

export interface Reading {
  findings: Finding[];
  /** From a model. */
  title?: string;
  summary?: string;
}

/** A note that distilling wrote to. */
export interface Change {
  path: string;
  kind: 'daily' | 'fact' | 'decision' | 'contact' | 'project' | 'conversation';
}
