import { isAlive } from '../../../core/conversation/client-process.js';
import type { WorkState } from '../../../core/conversation/state/state.js';
import { allOf, type Condition } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { foldName } from '../../../core/text/fold.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import type { ProjectScope } from '../projects/scope.js';
import { chainOf, stateOfChain } from './chain.js';
import { choose, isAt, isLeft, isOtherCheckout, isUnfinished, lastOfTheirWork, STILL_CURRENT_MS } from './choose.js';
import { type PastSession, PastSessions, scopeOf, timeOf } from './sessions.js';

export interface Handover extends WorkState {
  /** The session's note. */
  path: string;
  provider: string;
  id: string;
  folder: string | null;
  /** Of its last message. */
  time: string | null;
  ageSeconds: number | null;
  /** It was cut off, or left a task, a failure or a question. */
  unfinished: boolean;
  /** What this device knows of its client: in a turn, open and waiting, or gone in the middle of a turn. */
  client: 'working' | 'open' | 'killed' | null;
  /** It is the asking session's own, as after a compaction. */
  own: boolean;
  /** The branch that is checked out now. */
  currentBranch: string | null;
  /** It ran in another worktree or clone than the one that asks. */
  otherCheckout: boolean;
  /** The notes of the sessions that it carried on from, the latest first. */
  continues: string[];
  /** The project's other recent sessions that were cut off or left tasks. */
  others: { path: string; goal: string; branch: string | null; time: string | null }[];
}

const MAX_OTHERS = 2;

function clientOf({ live, state }: PastSession): Handover['client'] {
  if (!live?.process || live.ended) return null;
  // A client that has hit its limit tells no hook that the turn is over.
  const isInTurn = live.inTurn && !/^(?:limit|error|interrupted)$/.test(state.ending.how);
  if (isAlive(live.process)) return isInTurn ? 'working' : 'open';
  return isInTurn ? 'killed' : null;
}

function build(past: PastSessions, within: Condition, session: PastSession): Handover {
  const chain = chainOf(past, within, session);
  const merged = stateOfChain(past, within, [session, ...chain.slice(1)]);
  const { path, provider, id, folder, ended: time } = session;
  const client = clientOf(session);
  const isKilledAfterWords = client === 'killed' && merged.ending.how === 'finished';
  const state: WorkState = {
    ...merged,
    changed: [...new Set([...merged.changed, ...past.changedFor(session)])],
    ending: isKilledAfterWords ? { how: 'mid-turn', detail: null } : merged.ending,
  };
  return {
    path,
    provider,
    id,
    folder,
    time,
    client,
    ...state,
    ageSeconds: time ? Math.max(0, Math.round((Date.now() - timeOf(session)) / 1000)) : null,
    unfinished: isUnfinished(state),
    own: false,
    currentBranch: null,
    otherCheckout: false,
    continues: chain.slice(1).map((link) => link.path),
    others: [],
  };
}

/** Work that the chosen session would otherwise hide. What a later session carried on from is not left any more. */
function othersBeside(
  past: PastSessions,
  within: Condition,
  recent: PastSession[],
  chosen: Handover,
): Handover['others'] {
  const told = new Set([chosen.path, ...chosen.continues]);
  const others: Handover['others'] = [];
  for (const session of lastOfTheirWork(recent)
    .filter((other) => Date.now() - timeOf(other) < STILL_CURRENT_MS)
    .slice(0, 6)) {
    const { path, ended: time, state } = session;
    if (told.has(path) || state.substance === 'none') continue;
    const chain = chainOf(past, within, session);
    for (const link of chain) told.add(link.path);
    const goal = chain.find((link) => link.state.goal)?.state.goal;
    if (goal && isLeft(state)) others.push({ path, goal, branch: state.branch, time });
  }
  return others.slice(0, MAX_OTHERS);
}

/** `session` is the one that asks. With `room`, only that room's sessions count. */
export function projectHandover(
  db: Database,
  root: DiskPath,
  scope: ProjectScope,
  { session: asking, room }: { session?: string; room?: string } = {},
): Handover | null {
  if (!scope.project) return null;
  const past = new PastSessions(db, root);
  const within = allOf([past.inProject(scope), ...(room ? [{ sql: 'room_key = ?', values: [foldName(room)] }] : [])]);
  const { branch } = scope.project;
  const recent = past.select(within);
  const select = (sql: string, value: string): PastSession[] => past.select(allOf([within, { sql, values: [value] }]));
  const place = { branch, checkout: scope.project.root };
  // This branch's sessions may all be older than those that are looked at.
  const isKnownHere = recent.some((other) => other.state.substance !== 'none' && isAt(other, place));
  const older = branch && !isKnownHere ? select(`state ->> 'branch' = ?`, branch) : [];
  const best = choose([...recent, ...older], place);
  const own = asking ? select('sessions.id = ?', asking).find(({ state }) => state.substance !== 'none') : undefined;
  // A session that is taken up again knows its own work, and not what was done elsewhere meanwhile.
  const isOvertaken = own?.live?.resumed && best && timeOf(best) > timeOf(own);
  const chosen = isOvertaken ? best : (own ?? best);
  if (!chosen) return null;
  const handover = build(past, within, chosen);
  const isOwn = chosen.id === asking;
  return {
    ...handover,
    own: isOwn,
    client: isOwn ? null : handover.client,
    currentBranch: branch,
    otherCheckout: isOtherCheckout(chosen, place),
    others: isOwn ? [] : othersBeside(past, within, recent, handover),
  };
}

/** That of the session in this note. Null when the note holds no transcript. */
export function handoverOf(db: Database, root: DiskPath, path: string): Handover | null {
  const past = new PastSessions(db, root);
  const [session] = past.select({ sql: 'path = ?', values: [path] });
  if (!session) return null;
  const within = session.folder ? past.inProject(scopeOf(db, root, session.folder)) : { sql: '0', values: [] };
  return build(past, within, session);
}
