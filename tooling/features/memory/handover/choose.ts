// Which session the next agent should hear of.
import { DAY_MS } from '../../../core/clock.js';
import type { WorkState } from '../../../core/conversation/state/state.js';
import { carryOn, isSameWork } from './carry.js';
import { namedBefore, type PastSession, startOf, timeOf, wasBackAfter } from './sessions.js';

/** A passing question does not hide the work of this long before it. */
export const STILL_CURRENT_MS = 7 * DAY_MS;

export function isUnfinished({ ending, tasks, failing, question }: WorkState): boolean {
  return ending.how !== 'finished' || tasks.length + failing.length > 0 || question !== null;
}

/** Where the next agent works. */
export interface Place {
  branch: string | null;
  checkout: string | null;
}

/** A piece of work: its latest session, and its state with what that inherited. */
interface Thread {
  session: PastSession;
  work: WorkState;
}

export const placeOf = ({ state, checkout }: PastSession): Place => ({ branch: state.branch, checkout });

export const isOtherCheckout = ({ checkout }: PastSession, place: Place): boolean =>
  checkout !== null && place.checkout !== null && checkout !== place.checkout;

/** Where a branch is not known, the folder tells. */
export function isAt(session: PastSession, place: Place): boolean {
  const { branch } = session.state;
  return branch && place.branch ? branch === place.branch : !isOtherCheckout(session, place);
}

/** A turn that the person broke off with nothing open was probably meant to end. */
const isCutOff = ({ ending, tasks, failing }: WorkState): boolean =>
  /^(?:limit|error)$/.test(ending.how) || (ending.how !== 'finished' && tasks.length + failing.length > 0);

export const isLeft = ({ ending, tasks }: WorkState): boolean =>
  ending.how !== 'finished' || tasks.some(({ from }) => from === 'list');

function latestWork(pool: readonly Thread[]): Thread | undefined {
  const [newest] = pool;
  const real = pool.find(({ session: { state } }) => state.substance === 'work' || state.continues !== null);
  if (!newest || !real || timeOf(newest.session) - timeOf(real.session) >= STILL_CURRENT_MS) return newest;
  const isPassing = /[?？]$/.test(newest.session.state.goal ?? '') || isUnfinished(real.work);
  return isPassing ? real : newest;
}

/** `threads` are newest first. */
function pick(threads: readonly Thread[], place: Place): Thread | undefined {
  const here = threads.filter(({ session }) => isAt(session, place));
  const pool = here.length > 0 ? here : threads;
  const latest = latestWork(pool);
  const now = Math.max(...threads.map(({ session }) => timeOf(session)));
  const isCurrent = ({ session }: Thread): boolean => now - timeOf(session) < STILL_CURRENT_MS;
  if (!latest || (isCurrent(latest) && isLeft(latest.work))) return latest;
  const open = threads.filter((thread) => isCurrent(thread) && isCutOff(thread.work));
  const openHere = open.find((thread) => pool.includes(thread));
  if (openHere) return openHere;
  if (isCurrent(latest) && isUnfinished(latest.work)) return latest;
  // Another worktree's work is taken up in that worktree.
  return open.find(({ session }) => !isOtherCheckout(session, place)) ?? latest;
}

function threadBefore(threads: readonly Thread[], later: PastSession): Thread | undefined {
  const key = namedBefore(later);
  if (key) return threads.find(({ session }) => `${session.provider} ${session.id}` === key);
  return later.state.continues ? pick(threads, placeOf(later)) : undefined;
}

/** Replays the sessions, so that work which a later one carried on is there only once. */
function threadsOf(sessions: readonly PastSession[]): Thread[] {
  const real = sessions.filter(({ state }) => state.substance !== 'none');
  let threads: Thread[] = [];
  for (const session of real.reverse().sort((a, b) => startOf(a) - startOf(b))) {
    const before = threadBefore(threads, session);
    if (before && wasBackAfter(before.session, session)) continue;
    const commands = session.state.times.runs.map(({ command }) => command);
    const work = before ? carryOn(before.work, session, commands) : session.state;
    const isTakenOver = (thread: Thread): boolean => {
      if (thread.session.state.times.prompt > startOf(session)) return false;
      if (thread === before) return true;
      const { keptList, substance, ending } = session.state;
      // One that was cut off before it made a list has not taken the old one over.
      const hasWorked = keptList || (substance === 'work' && ending.how === 'finished');
      const mayBe = hasWorked && isCutOff(thread.work) && isAt(thread.session, placeOf(session));
      return mayBe && isSameWork(thread.work, session.state);
    };
    threads = [{ session, work }, ...threads.filter((thread) => !isTakenOver(thread))];
    threads.sort((a, b) => timeOf(b.session) - timeOf(a.session));
  }
  return threads;
}

/** The sessions that no other carried on, newest first. */
export const lastOfTheirWork = (sessions: readonly PastSession[]): PastSession[] =>
  threadsOf(sessions).map(({ session }) => session);

/** `sessions` are newest first. */
export const choose = (sessions: readonly PastSession[], place: Place): PastSession | undefined =>
  pick(threadsOf(sessions), place)?.session;
