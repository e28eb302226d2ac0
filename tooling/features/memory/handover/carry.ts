// A session that began with "go on" holds only the end of the story.
import { isAmong } from '../../../core/conversation/state/failures.js';
import { MAX_DECISIONS, MAX_FINDINGS } from '../../../core/conversation/state/learned.js';
import { type OpenTask, type WorkState, workOf } from '../../../core/conversation/state/state.js';
import { type PastSession, timeOf } from './sessions.js';

const SAME_SHARE = 0.75;
const MAX_DONE = 8;

const wordsOf = (text: string): Set<string> => new Set(text.toLowerCase().match(/[\p{L}\p{N}]+/gu));

/** The next agent seldom copies a task to the letter. */
function isSameTask(a: string, b: string): boolean {
  const [first, second] = [wordsOf(a), wordsOf(b)];
  const shared = [...first].filter((word) => second.has(word)).length;
  return shared / Math.max(first.size, second.size) >= SAME_SHARE;
}

/** A later session that set a goal of its own may still be the same work, asked for in other words. */
export function isSameWork(earlier: WorkState, later: WorkState): boolean {
  const named = [...later.tasks.map(({ text }) => text), ...later.done, later.goal ?? '', later.firstGoal ?? ''];
  const open = [...earlier.tasks.map(({ text }) => text), earlier.goal ?? ''];
  if (open.some((text) => named.some((other) => isSameTask(text, other)))) return true;
  // One shared file may be chance.
  const shared = earlier.changed.filter((file) => later.changed.includes(file)).length;
  return shared > 1 && shared >= earlier.changed.length / 2;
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
    decisions: [...earlier.decisions, ...state.decisions].slice(-MAX_DECISIONS),
    findings: [...earlier.findings, ...state.findings].slice(-MAX_FINDINGS),
    lastAnswer: state.lastAnswer ?? earlier.lastAnswer,
    changed: [...new Set([...state.changed, ...earlier.changed])],
    branch: state.branch ?? earlier.branch,
  };
}

/** The person came back to `session`. `own` is its state, and `away` is that state as `last` left it. The newer counts. */
export function comeBack(own: WorkState, session: PastSession, away: WorkState, last: PastSession): WorkState {
  const { goal, list, runs } = session.state.times;
  const left = timeOf(last);
  const since = runs.flatMap(({ command, time }) => (time > left ? command : []));
  const { firstGoal, earlierGoals, wholeGoal } = away;
  const isListNewer = list > left || (list === 0 && own.ending.how === 'finished');
  const tasks = isListNewer ? own.tasks : away.tasks;
  return {
    ...own,
    ...(goal > left ? {} : { goal: away.goal, firstGoal, earlierGoals, wholeGoal }),
    tasks,
    decisions: away.decisions,
    findings: away.findings,
    failing: [
      ...own.failing.filter(({ command }) => isAmong(command, since)),
      ...away.failing.filter(({ command }) => !isAmong(command, since)),
    ],
    done: away.done.filter((item) => !tasks.some(({ text }) => text === item)),
    changed: [...new Set([...own.changed, ...away.changed])],
  };
}
