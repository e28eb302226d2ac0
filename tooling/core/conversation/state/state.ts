// Where a session's work stood when its note ends. The indexer derives it, so that a hook reads no note.
import { asText, field } from '../../note/fields.js';
import type { Properties } from '../../note/properties.js';
import { clip } from '../../text/lines.js';
import { piecesWithoutPrivate, withoutPrivate } from '../../text/private.js';
import { handedFrom } from '../handed-over.js';
import type { Message } from '../model.js';
import { inProject } from '../profile.js';
import type { Transcript } from '../read.js';
import { callsOff, goalPlaces, requestKind } from '../requests.js';
import { outcomeOf, proseLines } from '../summary.js';
import { shellCommand, toolPurpose } from '../tools.js';
import { changedFiles, isRequest } from '../work.js';
import { closingQuestion, describeCall, type Ending, endingOf, openQuestion, type Question } from './ending.js';
import { type Failure, openFailures } from './failures.js';
import { decisionsIn, findingsIn } from './learned.js';
import { proseTasks } from './prose-tasks.js';
import { type ListedTask, listedTasks } from './tasks.js';
import { type Times, timesOf } from './times.js';

export interface OpenTask {
  text: string;
  /** Where the client keeps one beside the task's name. */
  description?: string;
  status: Exclude<ListedTask['status'], 'done' | 'dropped'>;
  /** The agent's task list, its own words, or a list that was not touched after the goal was set or the session began. */
  from: 'list' | 'answer' | 'earlier request' | 'earlier session';
}

export interface WorkState {
  /** The request being worked on. */
  goal: string | null;
  /** More of a long request that was cut off, since its middle may hold the steps. */
  wholeGoal: string | null;
  /** The first request, and the two before the goal, where those are others. */
  firstGoal: string | null;
  earlierGoals: string[];
  /** The agent's proposal, and the person's few words on it. */
  reply: { to: string; text: string } | null;
  tasks: OpenTask[];
  failing: Failure[];
  question: Question | null;
  /** The person's answers to a question tool. */
  decisions: string[];
  /** The causes that the agent stated while it worked on the goal. */
  findings: string[];
  /** Finished tasks, commits, and the outcomes of earlier requests. */
  done: string[];
  lastAnswer: string | null;
  /** The last tool calls of a turn that was cut off. */
  lastSteps: string[];
  /** The latest first. */
  changed: string[];
  branch: string | null;
  ending: Ending;
}

export interface SessionState extends WorkState {
  /** It began with no goal of its own, as with "go on". `from` is the session that `cairn continue` gave it. */
  continues: { from: string | null } | null;
  keptList: boolean;
  times: Times;
  /** `none` is a greeting or a command, and `slight` one question that got its answer. */
  substance: 'none' | 'slight' | 'work';
}

export const workOf = ({
  continues: _continues,
  keptList: _keptList,
  times: _times,
  substance: _substance,
  ...work
}: SessionState): WorkState => work;

const GOAL_LENGTH = 300;
const WHOLE_GOAL_LENGTH = 2000;
const EARLIER_GOAL_LENGTH = 200;
const ANSWER_LENGTH = 600;
const MAX_TASKS = 50;
const MAX_DONE = 8;
const MAX_FILES = 40;
const SLIGHT_CALLS = 3;

/** The person may have marked a stretch of the note as private, and it can span messages. */
export function publicMessages({ before, messages }: Transcript): Message[] {
  const pieces = messages.map(({ role, kind, text }) =>
    role === 'user' || kind === 'note' ? text : withoutPrivate(text, role === 'assistant').replace(/<private>/gi, ''),
  );
  const shown = piecesWithoutPrivate([before, ...pieces]).slice(1);
  return messages.flatMap((message, at) => {
    const { tool } = message;
    const text = shown[at] ?? '';
    if (text === '[private]' || (tool && text !== pieces[at])) return [];
    return [{ ...message, text, tool: tool && { ...tool, input: withoutPrivate(tool.input, false) } }];
  });
}

/** A long prompt is often pasted material, with the request before or after it. */
function bothEnds(text: string, length: number): string {
  const line = clip(text, length);
  if (!line.endsWith('…')) return line;
  const end = clip(text.slice(-length / 3).replace(/^\S*\s/, ''), length);
  return `${clip(text, length - end.length)} ${end}`;
}

function commitIn({ tool }: Message): string[] {
  const command = (tool && !tool.failed && shellCommand(tool)) || '';
  const subject = /\bgit commit\b[^\n]*? -a?m ?["'](?:\$\(cat <<.*\n)?([^"'\n]+)/.exec(command)?.[1];
  return subject ? [`Committed "${clip(subject, 100)}"`] : [];
}

/** Claude Code records the branch with each message. The others record it at the start, or not at all. */
function lastBranch(properties: Properties, messages: readonly Message[]): string | null {
  const recorded = asText(field(properties, 'git_branch'))?.replace(/^HEAD$/, '') || null;
  if (recorded && field(properties, 'provider') === 'claude-code') return recorded;
  const switches = messages.flatMap(({ tool, text }) => {
    const command = tool && !tool.failed && shellCommand(tool);
    const isSwitch = command && /\bgit (?:switch|checkout)\b/.test(command);
    return (isSwitch && /Switched to (?:a new )?branch '([^'\s]+)'/.exec(text)?.[1]) || [];
  });
  return switches.at(-1) ?? recorded;
}

/** The answer to a "thanks" says nothing of the work. */
function lastAnswerIn(turn: readonly Message[]): string {
  const isThanks = (message: Message | undefined): boolean =>
    message?.role === 'user' && requestKind(message.text) === 'greeting';
  const answer = turn.findLast(({ role, text }, at) => role === 'assistant' && text !== '' && !isThanks(turn[at - 1]));
  const lines = proseLines(answer?.text.slice(0, 20_000) ?? '');
  return lines.map((line, at) => (at === lines.length - 1 || /\p{P}$/u.test(line) ? line : `${line};`)).join(' ');
}

function lastReply(turn: readonly Message[]): WorkState['reply'] {
  const at = turn.findLastIndex(isRequest);
  const text = turn[at]?.text ?? '';
  const before = turn[at - 1];
  const to = text.length < 80 && before?.role === 'assistant' && closingQuestion(before.text);
  return to ? { to, text: clip(text, 80) } : null;
}

export const inProgressFirst = (tasks: readonly OpenTask[]): OpenTask[] =>
  tasks.toSorted((a, b) => Number(b.status === 'in progress') - Number(a.status === 'in progress'));

function openTasks(listed: readonly ListedTask[], goalAt: number, inProse: () => string[]): OpenTask[] {
  const isOld = listed.every(({ at }) => at < goalAt);
  const open = listed.flatMap(({ text, status, description }): OpenTask[] =>
    status === 'done' || status === 'dropped'
      ? []
      : [{ text, status, description, from: isOld ? 'earlier request' : 'list' }],
  );
  const said = open.length > 0 && !isOld ? [] : inProse();
  const all = [...said.map((text): OpenTask => ({ text, status: 'pending', from: 'answer' })), ...open];
  const kept = new Set(inProgressFirst(all).slice(0, MAX_TASKS));
  return all.filter((task) => kept.has(task));
}

function substanceOf(state: WorkState, goals: number, calls: number): SessionState['substance'] {
  const hasLeftSomething = state.changed.length + state.tasks.length + state.failing.length > 0;
  if (hasLeftSomething || calls > SLIGHT_CALLS || goals > 1) return 'work';
  if (goals === 0) return calls === 0 ? 'none' : 'slight';
  return state.ending.how === 'finished' ? 'slight' : 'work';
}

/** `whole` gives a message with the parts that the note holds only the start of. */
export function stateOf(
  properties: Properties,
  messages: readonly Message[],
  whole: (message: Message) => Message,
): SessionState {
  const project = asText(field(properties, 'project'));
  const places = goalPlaces(messages);
  const goalAt = places.at(-1) ?? 0;
  const goalText = (at: number | undefined, length: number): string | null =>
    at === undefined ? null : bothEnds(messages[at]?.text ?? '', length);
  const turn = messages.slice(goalAt);
  const ending = endingOf(messages);
  const isFinished = ending.how === 'finished';
  const listed = listedTasks(messages, whole);
  const calledOffAt = places.findLast((at) => callsOff(messages[at]?.text ?? '')) ?? 0;
  const wanted = listed.filter(({ at }) => at >= calledOffAt);
  const calls = messages.flatMap(({ tool }) => tool ?? []);
  const answer = lastAnswerIn(turn);
  const outcomes = places.slice(-3, -1).map((at) => outcomeOf(messages.slice(at, places[places.indexOf(at) + 1]), 160));
  const finished = listed.flatMap(({ text, status }) => (status === 'done' ? text : []));
  const steps = turn.flatMap(({ tool }) => (tool && toolPurpose(tool.name) !== 'plan' ? describeCall(tool) : []));
  const state: WorkState = {
    goal: goalText(places.at(-1), GOAL_LENGTH),
    wholeGoal:
      !isFinished && (turn[0]?.text.length ?? 0) > GOAL_LENGTH ? goalText(places.at(-1), WHOLE_GOAL_LENGTH) : null,
    firstGoal: places.length > 1 ? goalText(places[0], EARLIER_GOAL_LENGTH) : null,
    earlierGoals: places
      .slice(1, -1)
      .slice(-2)
      .flatMap((at) => goalText(at, EARLIER_GOAL_LENGTH) ?? []),
    reply: lastReply(messages),
    tasks: openTasks(wanted, goalAt, () => proseTasks(turn, isFinished)),
    failing: openFailures(messages, whole),
    question: openQuestion(messages),
    decisions: decisionsIn(messages),
    findings: findingsIn(turn),
    done: [...outcomes, ...finished, ...messages.flatMap(commitIn).slice(-2)].filter(Boolean).slice(-MAX_DONE),
    lastAnswer: bothEnds(answer, ANSWER_LENGTH) || null,
    lastSteps: isFinished ? [] : steps.slice(-3),
    changed: changedFiles(messages.toReversed())
      .slice(0, MAX_FILES)
      .map((file) => inProject(project, file)),
    branch: lastBranch(properties, messages),
    ending,
  };
  const opening = messages.slice(0, places[0]);
  const [from = null] = opening.flatMap((message) => handedFrom(message) ?? []);
  const isNudged = opening.some((message) => isRequest(message) && requestKind(message.text) === 'nudge');
  const asksToGoOn = /^\W*(?:please )?(?:continue|go on|carry on|resume|pick up|keep going)\b/i.test(
    goalText(places[0], 80) ?? '',
  );
  return {
    ...state,
    continues: from !== null || isNudged || asksToGoOn ? { from } : null,
    keptList: listed.length > 0,
    times: timesOf(messages, places.at(-1), listed),
    substance: substanceOf(state, places.length, calls.length),
  };
}
