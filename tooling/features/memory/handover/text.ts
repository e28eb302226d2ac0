// A handover in words. What matters most comes first, since a small budget cuts from the end.
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../core/clock.js';
import type { Ending } from '../../../core/conversation/state/ending.js';
import type { Failure } from '../../../core/conversation/state/failures.js';
import { inProgressFirst, type OpenTask } from '../../../core/conversation/state/state.js';
import { clip, plural } from '../../../core/text/lines.js';
import type { Handover } from './handover.js';

const SHOWN_TASKS = 25;
const FIRST_TASKS_BYTES = 700;
const SHOWN_FILES = 12;
/** A goal this short, such as "fix that too", makes sense only with the request before it. */
const TERSE_GOAL = 60;

const ENDINGS: Record<Ending['how'], string> = {
  finished: 'It ended after its last answer',
  limit: 'It was cut off by a usage limit',
  error: 'It was cut off by an error',
  interrupted: 'It was cut off: the person interrupted it',
  'in-call': 'It was cut off during a call that has no result',
  unanswered: 'It was cut off before it answered the last prompt',
  'mid-turn': 'It was cut off in the middle of its work',
};

const TASK_HEADINGS: Record<OpenTask['from'], string> = {
  list: 'Open tasks:',
  answer: 'Still to do, in its own words:',
  'earlier session': 'Open tasks of the session before it, which it did not update:',
  'earlier request': 'Open tasks from before that request:',
};

function ago(time: string | null): string {
  if (time === null) return 'at an unknown time';
  const age = Date.now() - Date.parse(time);
  if (age < MINUTE_MS) return 'less than a minute ago';
  if (age < 2 * HOUR_MS) return `${plural(Math.floor(age / MINUTE_MS), 'minute')} ago`;
  return `${age < 2 * DAY_MS ? plural(Math.floor(age / HOUR_MS), 'hour') : plural(Math.floor(age / DAY_MS), 'day')} ago`;
}

/** Whose it is, how old, and on which branch. */
export function handoverAbout({ provider, time, branch, currentBranch, otherCheckout, folder }: Handover): string {
  const isElsewhere = branch && currentBranch && branch !== currentBranch;
  const place = isElsewhere ? `on branch ${branch}, not ${currentBranch}` : branch && `on branch ${branch}`;
  return [provider, ago(time), place, otherCheckout && `in another folder, ${folder}`].filter(Boolean).join(', ');
}

function endingLine({ ending, client, own }: Handover): string {
  if (own) return 'This is your own session, as far as it has been recorded.';
  if (client === 'working') return 'It is still running elsewhere on this device, and may be changing the same files.';
  const line = `${ENDINGS[ending.how]}${ending.detail ? ` (${ending.detail})` : ''}.`;
  if (client === null) return line;
  return `${line} Its client ${client === 'open' ? 'is still open on this device' : 'was killed or closed'}.`;
}

function taskLine({ text, status, description }: OpenTask): string {
  return `- ${text}${status === 'pending' ? '' : ` (${status})`}${description ? `: ${description}` : ''}`;
}

function taskLines(tasks: readonly OpenTask[], prefix = ''): string[] {
  return tasks.flatMap((task, at) => [
    ...(task.from === tasks[at - 1]?.from ? [] : [prefix + TASK_HEADINGS[task.from]]),
    taskLine(task),
  ]);
}

/** A long list comes in two parts, so that it cannot push out the failures and the files. */
function taskParts(tasks: readonly OpenTask[]): [string[], string[]] {
  const ranked = inProgressFirst(tasks);
  let bytes = 0;
  const fitting = ranked.filter((task, at) => {
    bytes += Buffer.byteLength(taskLine(task));
    return at === 0 || (bytes <= FIRST_TASKS_BYTES && at < SHOWN_TASKS);
  });
  const rest = ranked.slice(fitting.length);
  const shown = rest.slice(0, SHOWN_TASKS - fitting.length);
  const more = (count: number): string[] => (count > 0 ? [`- and ${count} more`] : []);
  return [
    [...taskLines(tasks.filter((task) => fitting.includes(task))), ...more(rest.length)],
    shown.length > 0 ? [...taskLines(shown, 'The list goes on. '), ...more(rest.length - shown.length)] : [],
  ];
}

function failureLine({ command, error, test, changedSince }: Failure): string {
  const said = [test, error].filter(Boolean).join(' | ');
  return `${changedSince ? 'Failed, and not run since the last edits' : 'Still fails'}: \`${command}\`${said && ` → ${said}`}`;
}

function filesLine(files: readonly string[]): string {
  const more = files.length > SHOWN_FILES ? ` and ${files.length - SHOWN_FILES} more` : '';
  return `Files changed: ${files.slice(0, SHOWN_FILES).join(', ')}${more}`;
}

export function handoverLines(handover: Handover): string[] {
  const { goal, firstGoal, earlierGoals, reply, tasks, failing, question, done, lastAnswer, lastSteps, changed } =
    handover;
  const before = [firstGoal && `First goal: ${firstGoal}`, ...earlierGoals.map((text) => `Earlier request: ${text}`)];
  const needed = (goal?.length ?? 0) < TERSE_GOAL ? before.splice(-1) : [];
  const asked = question?.text === goal ? 'the goal above' : question?.text;
  const [firstTasks, laterTasks] = taskParts(tasks);
  const lines = [
    goal && `Goal: ${goal}`,
    endingLine(handover),
    ...firstTasks,
    ...failing.map(failureLine),
    question &&
      `${question.from === 'agent' ? 'It asked the person' : 'The person asked'}, with no answer yet: ${asked}`,
    reply && `It had asked "${reply.to}", and the person said "${reply.text}"`,
    ...needed,
    changed.length > 0 && filesLine(changed),
    ...handover.decisions.map((text) => `The person chose: ${text}`),
    ...handover.findings.filter((text) => !lastAnswer?.includes(text)).map((text) => `It found: ${text}`),
    ...laterTasks,
    ...before,
    done.length > 0 && `Done: ${done.map((item) => item.replace(/\.$/, '')).join('; ')}`,
    lastAnswer && `Its last words: ${lastAnswer}`,
    lastSteps.length > 0 && `Its last steps: ${lastSteps.join('; ')}`,
    handover.wholeGoal && `The goal at more length: ${handover.wholeGoal}`,
    handover.continues[0] && `It carried on from ${handover.continues[0]}`,
    ...handover.others.map(({ goal: other, branch, time, path }) => {
      const about = [ago(time), branch && `on branch ${branch}`].filter(Boolean).join(', ');
      return `Also unfinished, ${about}: ${clip(other, 100)} (${path})`;
    }),
  ];
  return lines.flatMap((line) => line || []);
}
