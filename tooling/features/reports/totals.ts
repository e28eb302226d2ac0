import { addTo } from '../../core/collections.js';
import { sumTokens, type Tokens } from '../../core/conversation/model.js';
import type { Session } from './store.js';

export interface Totals {
  sessions: number;
  prompts: number;
  toolCalls: number;
  errors: number;
  activeSeconds: number;
  tokens: Tokens;
}

export interface Rollup extends Totals {
  name: string;
}

/** What a rollup needs of a session. */
export type Counted = Pick<Session, 'prompts' | 'activeSeconds' | 'tokens' | 'tools'>;

export function totalsOf(sessions: readonly Counted[]): Totals {
  const sum = (count: (session: Counted) => number): number =>
    sessions.reduce((total, session) => total + count(session), 0);
  return {
    sessions: sessions.length,
    prompts: sum((session) => session.prompts),
    toolCalls: sum((session) => session.tools.reduce((calls, tool) => calls + tool.calls, 0)),
    errors: sum((session) => session.tools.reduce((errors, tool) => errors + tool.errors, 0)),
    activeSeconds: sum((session) => session.activeSeconds),
    tokens: sumTokens(sessions.map((session) => session.tokens)),
  };
}

/** Totals under each name that a session goes by, the most frequent first. */
export function rollUp<S extends Counted>(
  sessions: readonly S[],
  namesOf: (session: S) => (string | null)[],
): Rollup[] {
  const groups = new Map<string, S[]>();
  for (const session of sessions) {
    for (const name of new Set(namesOf(session))) if (name !== null) addTo(groups, name, session);
  }
  const rollups = [...groups].map(([name, members]) => ({ name, ...totalsOf(members) }));
  return rollups.sort((a, b) => b.sessions - a.sessions || (a.name < b.name ? -1 : 1));
}
