// A session that began with "go on" holds only the end of the story.
import { isAmong } from '../../../core/conversation/state/failures.js';
import { type OpenTask, type WorkState, workOf } from '../../../core/conversation/state/state.js';
import type { PastSession } from './sessions.js';

const SAME_SHARE = 0.75;
const MAX_DONE = 8;

const wordsOf = (text: string): Set<string> => new Set(text.toLowerCase().match(/[\p{L}\p{N}]+/gu));

/** The next agent seldom copies a task to the letter. */
function isSameTask(a: string, b: string): boolean {
  const [first, second] = [wordsOf(a), wordsOf(b)];
  const shared = [...first].filter((word) => second.has(word)).length;
  return shared / Math.max(first.size, second.size) >= SAME_SHARE;
}

function inheritedTasks(earlier: WorkState, { state }: PastSession): OpenTask[] {
  // A list that was kept to the end stands in for the old one. One that was cut off may be half written.
  if (state.keptList && state.ending.how === 'finished') return [];
  const known = [...state.tasks.map(({ text }) => text), ...state.done];
  return earlier.tasks
    .filter(({ text }) => !known.some((other) => isSameTask(text, other)))
    .map((task) => ({ ...task, from: 'earlier session' }));
}

/** The later session's state, with all of the earlier that it did not settle. `commands` are those that it ran. */
export function carryOn(earlier: WorkState, later: PastSession, commands: readonly string[]): WorkState {
  const { state } = later;
  const goals = [earlier, state].flatMap(({ firstGoal, earlierGoals, goal }) =>
    [firstGoal ?? [], earlierGoals, goal ?? []].flat(),
  );
  const hasEdited = state.changed.length > 0;
  const notRunAgain = earlier.failing
    .filter(({ command }) => !isAmong(command, commands))
    .map((failure) => ({ ...failure, changedSince: failure.changedSince || hasEdited }));
  return {
    ...workOf(state),
    goal: goals.at(-1) ?? null,
    wholeGoal: state.goal ? state.wholeGoal : earlier.wholeGoal,
    firstGoal: goals.length > 1 ? (goals[0] ?? null) : null,
    earlierGoals: goals.slice(1, -1).slice(-2),
    tasks: [...state.tasks, ...inheritedTasks(earlier, later)],
    failing: [...state.failing, ...notRunAgain],
    question: state.question ?? (state.substance === 'work' ? null : earlier.question),
    done: [...new Set([...earlier.done, ...state.done])].slice(-MAX_DONE),
    lastAnswer: state.lastAnswer ?? earlier.lastAnswer,
    changed: [...new Set([...state.changed, ...earlier.changed])],
    branch: state.branch ?? earlier.branch,
  };
}
