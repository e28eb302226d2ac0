// The sessions that a handover may come from: their state in the index, and what this device's hooks know beside it.
import fs from 'node:fs';
import { type LiveSession, liveSessions } from '../../../core/conversation/live.js';
import type { SessionState } from '../../../core/conversation/state/state.js';
import type { Condition } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { recordedProject } from '../../../core/project.js';
import { foldName } from '../../../core/text/fold.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { findProject } from '../projects/known.js';
import { ProjectScope } from '../projects/scope.js';

interface Row {
  path: string;
  provider: string;
  id: string;
  parent: string | null;
  folder: string | null;
  started: string | null;
  ended: string | null;
}

export interface PastSession extends Row {
  state: SessionState;
  live: LiveSession | undefined;
  /** The top of the worktree that it ran in. Null when this device has no such folder. */
  checkout: string | null;
}

const LOOKED_AT = 40;

/** `named` is a project's name or folder. */
export const scopeOf = (db: Database, root: DiskPath, named: string): ProjectScope =>
  new ProjectScope(db, root, findProject(db, root, named));

/** Makes the function that says whether a folder on this device is in the project. */
export function folderTest(root: DiskPath, scope: ProjectScope): (folder: string) => boolean {
  const known = new Map<string, boolean>();
  return (folder) => {
    const isInside = known.get(folder) ?? scope.has(recordedProject(folder, root)?.ids.map(foldName) ?? []);
    known.set(folder, isInside);
    return isInside;
  };
}

export class PastSessions {
  readonly live: Map<string, LiveSession>;
  private readonly checkouts = new Map<string, string | null>();

  constructor(
    readonly db: Database,
    private readonly root: DiskPath,
  ) {
    this.live = liveSessions(root).all();
  }

  /** Cursor's transcripts name no folder, and then the hook's counts. */
  inProject(scope: ProjectScope): Condition {
    const isInside = folderTest(this.root, scope);
    const homeless = this.db.column<string>(
      'SELECT id FROM sessions WHERE project IS NULL AND id IN (SELECT value FROM json_each(?))',
      JSON.stringify([...this.live.keys()]),
    );
    const own = homeless.filter((id) => isInside(this.live.get(id)?.folder ?? ''));
    const { sql, values } = scope.sessions();
    return {
      sql: `relation IS NOT 'subagent' AND (${sql} OR sessions.id IN (SELECT value FROM json_each(?)))`,
      values: [...values, JSON.stringify(own)],
    };
  }

  /** The newest that meet a condition on `sessions` and `notes`, newest first. */
  select({ sql, values }: Condition): PastSession[] {
    const rows = this.db.all<Row & { state: string }>(
      `SELECT path, provider, sessions.id AS id, parent, project AS folder, started, ended, state
       FROM sessions JOIN notes USING (file) WHERE file IN (
         SELECT file FROM sessions JOIN notes USING (file) WHERE NOT archived AND state IS NOT NULL AND ${sql}
         ORDER BY ended DESC NULLS FIRST LIMIT ${LOOKED_AT}
       ) ORDER BY path`,
      ...values,
    );
    return rows
      .map((row): PastSession => {
        const live = this.live.get(row.id);
        const state: SessionState = JSON.parse(row.state);
        const folder = row.folder ?? live?.folder ?? null;
        return {
          ...row,
          live,
          folder,
          checkout: folder === null ? null : this.checkoutOf(folder),
          ended: row.ended ?? (live ? new Date(live.seen).toISOString() : null),
          state: { ...state, branch: state.branch ?? live?.branch ?? null },
        };
      })
      .sort((a, b) => timeOf(b) - timeOf(a));
  }

  private checkoutOf(folder: string): string | null {
    if (!this.checkouts.has(folder))
      this.checkouts.set(folder, (fs.existsSync(folder) && recordedProject(folder, this.root)?.root) || null);
    return this.checkouts.get(folder) ?? null;
  }

  /** What its subagents changed. */
  changedFor({ provider, id }: PastSession): string[] {
    const sql = `SELECT changed FROM sessions WHERE provider = ? AND parent = ? AND relation = 'subagent'`;
    return this.db.column<string>(sql, provider, id).flatMap((json): string[] => JSON.parse(json));
  }

  commandsOf({ provider, id }: PastSession): string[] {
    const sql = `SELECT value FROM sessions, json_each(profile, '$.commands') WHERE provider = ? AND sessions.id = ?`;
    return this.db.column<string>(sql, provider, id);
  }
}

export const timeOf = ({ ended }: PastSession): number => (ended ? Date.parse(ended) : 0);

export const startOf = (session: PastSession): number =>
  session.started ? Date.parse(session.started) : timeOf(session);

/** The provider and id of the session that it names as the one before it. */
export const namedBefore = ({ provider, parent, state }: PastSession): string | null =>
  parent ? `${provider} ${parent}` : (state.continues?.from ?? null);

/** The person came back to `session` after `other` had carried it on. A fork goes its own way. */
export const wasBackAfter = (session: PastSession, other: PastSession): boolean =>
  other.parent === null && session.state.times.prompt > timeOf(other);
