import type { Condition } from '../../core/index/catalog.js';
import type { Database } from '../../core/index/database.js';
import { localDay } from '../../core/text/dates.js';
import { foldName, withParentTags } from '../../core/text/fold.js';
import type { Session } from './store.js';
import { type Counted, type Rollup, rollUp, type Totals, totalsOf } from './totals.js';

export interface Stats extends Totals {
  providers: Rollup[];
  projects: Rollup[];
  models: Rollup[];
  kinds: Rollup[];
  /** A tag includes those nested under it. */
  tags: Rollup[];
  months: Rollup[];
  tools: { name: string; sessions: number; calls: number; errors: number }[];
}

type Figures = Counted & Pick<Session, 'provider' | 'project' | 'models' | 'kind' | 'tags' | 'started'>;

const FROM_PROFILE = [
  'prompts',
  'activeSeconds',
  'tokens',
  'tools',
  'provider',
  'project',
  'models',
  'kind',
  'started',
];

export function computeStats(db: Database, { sql, values }: Condition): Stats {
  // Whole profiles, with their events, would be many times the size.
  const fields = FROM_PROFILE.map((key) => `'${key}', profile -> '${key}'`).join(', ');
  const rows = db.column<string>(
    `SELECT json_object(${fields}, 'tags', (SELECT json_group_array(name) FROM tags WHERE tags.file = notes.file))
     FROM sessions JOIN notes USING (file) WHERE NOT archived AND ${sql}`,
    ...values,
  );
  const sessions = rows.map((row): Figures => JSON.parse(row));
  const byTool = sessions.flatMap((session) => session.tools.map((tool) => ({ ...session, tools: [tool] })));
  return {
    ...totalsOf(sessions),
    providers: rollUp(sessions, ({ provider }) => [provider]),
    projects: rollUp(sessions, ({ project }) => [project]),
    models: rollUp(sessions, ({ models }) => models),
    kinds: rollUp(sessions, ({ kind }) => [kind]),
    tags: rollUp(sessions, ({ tags }) => tags.map(foldName).flatMap(withParentTags)),
    months: rollUp(sessions, ({ started }) => [started && localDay(new Date(started)).slice(0, 7)]).sort((a, b) =>
      b.name.localeCompare(a.name),
    ),
    tools: rollUp(byTool, ({ tools }) => tools.map(({ name }) => name))
      .map(({ name, sessions: count, toolCalls, errors }) => ({ name, sessions: count, calls: toolCalls, errors }))
      .sort((a, b) => b.calls - a.calls),
  };
}
