// Which session the next agent should hear of.
import { DAY_MS } from '../../../core/clock.js';
import type { WorkState } from '../../../core/conversation/state/state.js';
import { type PastSession, timeOf } from './sessions.js';

/** A passing question does not hide the work of this long before it. */
export const STILL_CURRENT_MS = 7 * DAY_MS;

export function isUnfinished({ ending, tasks, failing, question }: WorkState): boolean {
  return ending.how !== 'finished' || tasks.length + failing.length > 0 || question !== null;
}

/** `sessions` are newest first. One whose branch is not known may be on this one. */
export function choose(sessions: readonly PastSession[], branch: string | null): PastSession | undefined {
  const real = sessions.filter(({ state }) => state.substance !== 'none');
  const here = real.filter(({ state }) => branch === null || (state.branch ?? branch) === branch);
  const pool = here.length > 0 ? here : real;
  const [newest] = pool;
  const work = pool.find(({ state }) => state.substance === 'work' || state.continues !== null);
  if (!newest || !work || timeOf(newest) - timeOf(work) >= STILL_CURRENT_MS) return newest;
  const isPassing = /[?？]$/.test(newest.state.goal ?? '') || isUnfinished(work.state);
  return isPassing ? work : newest;
}
