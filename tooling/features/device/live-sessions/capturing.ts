import fs from 'node:fs';
import * as z from 'zod';
import { DAY_MS } from '../../../core/clock.js';
import { type LiveSession, liveSessions } from '../../../core/conversation/live.js';
import { CairnError } from '../../../core/errors.js';
import { liveWatcher } from '../../../core/index/presence.js';
import { defineOperation } from '../../../core/operation.js';
import { repeat } from '../../../core/repeat.js';
import { withLock } from '../../../core/vault/lock.js';
import type { Vault } from '../../../core/vault/vault.js';
import { forgetOldGiven } from '../../memory/context/index.js';
import { lastActivity } from './registry.js';

export interface CapturedSession {
  /** Null when nothing has been said yet, or the project is on the exclude list. */
  path: string | null;
  /** The notes that distilling it changed. */
  changed: string[];
  warnings: string[];
}

const IDLE_MS = 5 * 60_000;
const MAX_ATTEMPTS = 3;
const FORGOTTEN_AFTER_MS = 14 * DAY_MS;

async function archive(vault: Vault, id: string, { sources }: LiveSession): Promise<CapturedSession> {
  const present = sources.filter((source) => fs.existsSync(source));
  if (present.length === 0) return { path: null, changed: [], warnings: [] };
  const { runImport } = await import('../../import/chats/index.js');
  const { notes, skipped } = await runImport(vault, present, false, id);
  const warnings = skipped.map(({ file, reason }) => `${file}: ${reason}`);
  const sql = `SELECT path FROM sessions JOIN notes USING (file) WHERE NOT archived AND relation IS NOT 'subagent'
    AND (sessions.id = ? OR path IN (SELECT value FROM json_each(?)))`;
  const paths = await vault.index.read(
    (db) => db.column<string>(sql, id, JSON.stringify(notes.map(({ path }) => path))),
    { refresh: false },
  );
  if (paths.length === 0 || !vault.settings().hooks.distill) return { path: paths[0] ?? null, changed: [], warnings };
  const report = await (await import('../../memory/distill/index.js')).distill(vault, { notes: paths });
  return {
    path: paths[0] ?? null,
    changed: report.changes.map(({ path }) => path),
    warnings: [...warnings, ...report.warnings, ...report.skipped.map(({ reason }) => reason)],
  };
}

export const captureSession = defineOperation(
  z.strictObject({ session: z.string().min(1) }),
  async (vault, { session: id }): Promise<CapturedSession> => {
    const session = liveSessions(vault.root).get(id);
    if (!session)
      throw new CairnError(
        'not-found',
        `No hook has told Cairn of the session ${id}. \`cairn connect\` sets the hooks up.`,
      );
    return archive(vault, id, session);
  },
);

function waitingSessions(vault: Vault): string[] {
  const isIdle = (session: LiveSession): boolean => {
    const last = session.ended ? 0 : lastActivity(session);
    return last > session.archived && Date.now() - last >= IDLE_MS && vault.settings().hooks.archive;
  };
  return [...liveSessions(vault.root).all()].flatMap(([id, session]) =>
    session.attempts < MAX_ATTEMPTS && (session.queued || isIdle(session)) ? [id] : [],
  );
}

/** Returns false when another process is at it. That one looks again after it lets go, so nothing is left waiting. */
async function drain(
  vault: Vault,
  report: (problem: unknown) => void,
  andThen?: () => Promise<void>,
): Promise<boolean> {
  const sessions = liveSessions(vault.root);
  const work = async (): Promise<void> => {
    for (const id of waitingSessions(vault)) {
      // It stays queued, and the attempt counts, until it is done: a worker may be killed.
      const started = Date.now();
      sessions.update([id], (session) => session && { ...session, attempts: session.attempts + 1 });
      const session = sessions.get(id);
      try {
        for (const warning of session ? (await archive(vault, id, session)).warnings : []) report(warning);
        sessions.update(
          [id],
          (now) => now && { ...now, archived: started, queued: now.attempts === 0 && now.queued, attempts: 0 },
        );
      } catch (error) {
        report(error);
      }
    }
    await andThen?.();
  };
  try {
    await withLock(vault.root, 'sessions', work, 1);
    return true;
  } catch (error) {
    if (error instanceof CairnError && error.code === 'busy') return false;
    throw error;
  }
}

/** For a process that runs anyway: archives the sessions that have been silent for five minutes. */
export async function captureIdleSessions(vault: Vault, report: (problem: unknown) => void): Promise<void> {
  while (waitingSessions(vault).length > 0 && (await drain(vault, report)));
}

/** All that a hook leaves to its detached worker. */
export async function workOffQueue(vault: Vault, report: (problem: unknown) => void): Promise<void> {
  const upkeep = async (): Promise<void> => {
    const sessions = liveSessions(vault.root);
    sessions.update(
      [...sessions.all()].flatMap(([id, { seen }]) => (Date.now() - seen > FORGOTTEN_AFTER_MS ? [id] : [])),
      () => undefined,
    );
    forgetOldGiven(vault.root);
    if (liveWatcher(vault.root) !== null) return;
    if (vault.settings().sync.auto)
      await (await import('../../governance/sync-alerts/index.js'))
        .syncAndAlert(vault, { unattended: true })
        .catch(report);
    await (await import('../status/update-index.js')).updateIndex(vault, {});
    await (await import('../../skills/install/index.js')).keepInstalled(vault);
  };
  while ((await drain(vault, report, upkeep)) && waitingSessions(vault).length > 0);
}

const IDLE_CHECK_MS = 30_000;

/** Looks for idle sessions until it is told to stop. It never keeps a process alive. */
export function watchForIdleSessions(vault: Vault, report: (problem: unknown) => void): () => Promise<void> {
  return repeat(IDLE_CHECK_MS, report, () => captureIdleSessions(vault, report));
}
