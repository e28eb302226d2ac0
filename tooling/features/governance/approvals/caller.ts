import type { Action } from '../permissions/index.js';
import type { Request } from './request.js';

export type Choice = 'once' | 'session' | 'always' | 'no' | 'never';

/** Who wants to act, and how the person can be asked. */
export interface Caller {
  name: string;
  session?: string;
  room?: string;
  /** A reason to ask even when the rules allow it. */
  mustAsk?: string;
  /** The input belongs to another vault, so it is shown on this device and never written into the request. */
  keepsInputLocal?: boolean;
  /** It has a permission system of its own for tools that no rule names. */
  leavesUnmatched?: boolean;
  /** It can ask the person itself, and so is told `ask`. */
  asksItself?: boolean;
  /** Asks at a terminal. Null is no answer. */
  prompt?: (request: Request & { local?: string }, signal: AbortSignal) => Promise<Choice | null>;
  /** How long to wait for a decision. By default not at all. */
  waitMs?: number;
  onWait?: (request: Request) => void;
  signal?: AbortSignal;
}

export const summaryOf = ({ tool, shell, summary, paths = [] }: Action): string =>
  shell ?? summary ?? [tool, ...paths].join(' ');

interface Decided {
  state: 'approved' | 'denied';
  scope: 'once' | 'session' | 'always';
}

const DECISIONS: Record<Choice, Decided> = {
  once: { state: 'approved', scope: 'once' },
  session: { state: 'approved', scope: 'session' },
  always: { state: 'approved', scope: 'always' },
  no: { state: 'denied', scope: 'once' },
  never: { state: 'denied', scope: 'always' },
};

export const decisionFor = (choice: Choice): Decided => DECISIONS[choice];
