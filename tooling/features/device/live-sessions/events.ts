// What happens at each point of a session's life. All of it is quick; what is slow is queued.

import * as z from 'zod';
import { isRecent } from '../../../core/clock.js';
import { findClientProcess } from '../../../core/conversation/client-process.js';
import { type LiveSession, liveSessions, newSession } from '../../../core/conversation/live.js';
import { liveWatcher } from '../../../core/index/presence.js';
import { projectAt } from '../../../core/project.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import { statIfPresent } from '../../../core/vault/files.js';
import { CACHE_FOLDER, diskPath, type VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { awaitCatchUp } from './behind.js';

export interface LifecycleEvent {
  /** `activity` is any other sign of life, which may come many times a minute. */
  kind: 'start' | 'prompt' | 'activity' | 'stop' | 'compacting' | 'end';
  client: string;
  session: string;
  folder: string;
  sources: string[];
  prompt?: string;
  /** The client will not say when this compaction is over, so the next prompt brings the context again. */
  losesContext?: boolean;
  /** This start takes up an old session. */
  resumes?: boolean;
}

export interface Reaction {
  /** For the model. */
  text: string;
  /** A worker should be started. */
  hasWork: boolean;
}

/** A vault of this many files is compared with its index in a few milliseconds. */
const SMALL_VAULT = 1500;
const MEMORY_FOLDERS = ['facts', 'decisions', 'loci', 'rooms', 'projects', 'daily'];
const REFRESH_WAIT_MS = 1500;
const UPKEEP_EVERY_MS = 60_000;
/** A hook gives up after four seconds, and the context is still to be made. */
const CATCH_UP_UNTIL_MS = 3000;
const MAX_GIVEN = 1000;

export async function reactTo(vault: Vault, event: LifecycleEvent, limitBytes: number): Promise<Reaction> {
  const { kind, client, session: id, folder, sources } = event;
  const began = Date.now();
  const { hooks } = vault.settings();
  const sessions = liveSessions(vault.root);
  const before = sessions.get(id);
  const wantsContext = kind === 'start' || (kind === 'prompt' && before?.needsContext === true);
  const wantsReminders = kind === 'prompt' && hooks.reminders;
  const isIndexed = (wantsContext || wantsReminders) && (await freshen(vault));
  // A vault that is not indexed yet keeps the worker busy, and the next prompt asks again.
  const caught =
    wantsContext && isIndexed ? await awaitCatchUp(vault, folder, CATCH_UP_UNTIL_MS - (Date.now() - began)) : 'none';
  // The handover reads this, to tell a compaction from a return to an old session.
  if (kind === 'start' && Boolean(before?.resumed) !== Boolean(event.resumes))
    sessions.update([id], (session = newSession(client, folder)) => ({ ...session, resumed: !session.resumed }));
  const project = wantsContext || wantsReminders ? projectAt(folder, vault.root) : null;

  let told = { text: '', sources: [] as string[] };
  if (wantsContext || (wantsReminders && isIndexed)) {
    const { remindersFor, standingContext, startContext } = await import('../../memory/context/index.js');
    const budget = Math.min(hooks.budget, limitBytes);
    if (!isIndexed) told = standingContext(vault, project, budget);
    else if (wantsContext) told = await startContext(vault, { folder, budget, client, session: id });
    else
      told = await remindersFor(vault, {
        prompt: event.prompt ?? '',
        project,
        session: id,
        given: before?.given ?? [],
      });
  }

  const isOverdue = kind === 'activity' && Date.now() - (before?.archived ?? 0) > UPKEEP_EVERY_MS;
  const queues = hooks.archive && (kind === 'stop' || kind === 'compacting' || kind === 'end' || isOverdue);
  sessions.update(
    [id],
    (session = newSession(client, folder)): LiveSession => ({
      ...session,
      seen: Date.now(),
      parent: process.ppid,
      process: kind === 'start' || !before ? findClientProcess(client) : session.process,
      branch: project?.branch ?? session.branch,
      inTurn: kind === 'prompt' || (session.inTurn && kind !== 'stop' && kind !== 'end' && !event.resumes),
      resumed: session.resumed && kind !== 'compacting',
      settled: false,
      ended: kind === 'end',
      queued: session.queued || queues,
      attempts: queues ? 0 : session.attempts,
      sources: sources.length > 0 ? sources : session.sources,
      given: [...new Set([...session.given, ...told.sources])].slice(-MAX_GIVEN),
      needsContext:
        event.losesContext === true ||
        (session.needsContext && !wantsContext) ||
        (wantsContext && !isIndexed) ||
        (kind === 'start' && caught === 'late'),
    }),
  );
  return {
    text: told.text,
    hasWork: queues || caught !== 'none' || ((wantsContext || wantsReminders) && isUpkeepDue(vault)),
  };
}

/** Brings the index up to date as far as there is time for. Returns false when there is none to read yet. */
async function freshen(vault: Vault): Promise<boolean> {
  if (liveWatcher(vault.root) !== null) return true;
  const size = await vault.index.size();
  const paths = size === null || size <= SMALL_VAULT ? undefined : foldersNewerThanIndex(vault);
  if (paths?.length === 0) return true;
  const isDone = await Promise.race([
    vault.index.refresh({ paths }).then(() => true),
    new Promise<boolean>((resolve) => setTimeout(resolve, REFRESH_WAIT_MS, false).unref()),
  ]);
  return isDone || size !== null;
}

/** A folder's time shows a note that came, went or was saved by a rename. Other edits wait for the worker. */
function foldersNewerThanIndex({ root }: Vault): VaultPath[] {
  const timeOf = (path: string): number => statIfPresent(diskPath(root, path))?.mtimeMs ?? 0;
  const indexed = timeOf(`${CACHE_FOLDER}/index.db`);
  return MEMORY_FOLDERS.filter((folder) => timeOf(folder) > indexed) as VaultPath[];
}

/** A worker also indexes what the hooks had no time for, and syncs. Once a minute is enough for that. */
function isUpkeepDue({ root }: Vault): boolean {
  const state = new DeviceState(root, 'upkeep', z.number());
  if (liveWatcher(root) !== null || isRecent(state.get('started') ?? 0, UPKEEP_EVERY_MS)) return false;
  state.set('started', Date.now());
  return true;
}
