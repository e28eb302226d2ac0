// The commands that failed and have not been seen to pass since.
import { posix } from 'node:path';
import { clip } from '../../text/lines.js';
import { errorLine, failedTestLine } from '../error-line.js';
import type { Message } from '../model.js';
import { plainToolName, shellCommand } from '../tools.js';
import { changedFiles, isRequest } from '../work.js';

export interface Failure {
  command: string;
  error: string;
  /** The line that names the failing test, where `error` is another. */
  test: string | null;
  /** Files were changed after it ran, so it may pass by now. */
  changedSince: boolean;
}

interface Step {
  words: string[];
  /** Where a `cd` before it in the line led, or empty. */
  folder: string;
}

interface Run {
  command: string;
  /** Each of the commands that the line chains together. */
  steps: Step[];
  at: number;
  /** The message that has its output. */
  result: Message;
}

const ABSOLUTE = /^(?:[/~$]|[a-z]:)/i;
const MAX_FAILURES = 3;
/** How many requests later a failure is still news. */
const REQUESTS_KEPT = { check: 10, other: 1 };
/** These fail to say "no", or because the agent guessed a name. */
const LOOKS =
  /^(?:cd|pushd|export|source|set|echo|sleep|true|[ef]?grep|rg|ls|cat|nl|sed|head|tail|wc|find|which|type|command|test|\[|diff|cmp|stat|file|ps|pgrep|pkill|kill|lsof|git (?:diff|grep|show|log|status))(?: |$)/;
const CHECKS = /test|spec|jest|lint|check|build|compile|clippy|\b(?:tsc|mypy|ruff|make|vet|verify)\b/;
const RUNNERS = /^(?:\w+=.*|sudo|time|timeout|\d+s?|env|npx|bunx|uv|poetry|run|exec|python3?|-m)$/;
const NOT_RUN =
  /doesn['’]t want to proceed|(?:rejected|interrupted|aborted|cancell?ed|denied) by (?:the )?user|user (?:rejected|denied|cancell?ed)|requires approval|requested permissions|permission to use|sibling tool call/i;
/** A pipe into `tail` hides the exit code, and the output has to tell. */
const REPORTS_FAILURE = /\b[1-9]\d* (?:failed|failing|errors?)\b|\berror(?: TS\d+|\[E\d+\]):|^\s*(?:--- )?FAIL\b/m;

/** The words of each command in a line, without redirections, filters and what only starts a program. */
function stepsOf(command: string): Step[] {
  let folder = '';
  return (command.slice(0, 2000).split('<<', 1)[0] ?? '')
    .replace(/"[^"]*"|'[^']*'/g, (quoted) => quoted.replace(/[\s;&|]/g, '_'))
    .split(/&&|\|\||[;\n]/)
    .map((step) => step.replace(/\|.*|\d?>&?\s*\S+/g, '').trim())
    .flatMap((step) => {
      const target = /^\(?\s*(?:cd|pushd) +(\S+)/.exec(step)?.[1]?.replace(/["']/g, '').replaceAll('\\', '/');
      if (target) folder = posix.join(ABSOLUTE.test(target) ? '' : folder, target, '.').replace(/^\.$/, '');
      if (target || step === '' || step.startsWith('#') || LOOKS.test(step)) return [];
      return [
        {
          folder,
          words: step
            .replace(/\)$/, '')
            .split(/\s+/)
            .filter((word) => !RUNNERS.test(word)),
        },
      ];
    });
}

const isCheck = ({ words }: Step): boolean => CHECKS.test(words.slice(0, 2).join(' '));

/** A shell may stay where an earlier `cd` led it, and a full path may name the folder that it was in anyway. */
function isSameFolder(now: string, before: string): boolean {
  if (now === '') return true;
  if (before === '') return ABSOLUTE.test(now);
  const tail = (folder: string): string => `/${folder.replace(/^(?:\.\.\/|~?\/)+/, '')}`;
  return tail(now).endsWith(tail(before)) || tail(before).endsWith(tail(now));
}

/** A check that passes clears the same check, or a part of it. Any other command is cleared by a second try. */
function clears(passed: Step, failed: Step): boolean {
  if (!isSameFolder(passed.folder, failed.folder)) return false;
  const operands = ({ words }: Step): string[] => words.filter((word) => !word.startsWith('-'));
  const [now, before] = [operands(passed), operands(failed)];
  if (!isCheck(failed)) return now.slice(0, 2).join() === before.slice(0, 2).join();
  return now[0] === before[0] && now.every((word) => before.some((other) => other.startsWith(word)));
}

function isCleared(failed: readonly Step[], steps: readonly Step[]): boolean {
  const deciding = failed.some(isCheck) ? failed.filter(isCheck) : failed.slice(-1);
  return deciding.every((step) => steps.some((later) => clears(later, step)));
}

/** Whether one of `commands` runs this one again. */
export const isAmong = (command: string, commands: readonly string[]): boolean =>
  isCleared(stepsOf(command), commands.flatMap(stepsOf));

/** Codex leaves a slow command running, and a later call brings its end. */
function finishedRuns(messages: readonly Message[]): Run[] {
  const running = new Map<string, string>();
  return messages.flatMap((result, at): Run[] => {
    const { tool, text } = result;
    if (!tool || (text === '' && !tool.failed && at === messages.length - 1)) return [];
    const awaited = plainToolName(tool.name) === 'writestdin' && /^session_id: (\d+)/m.exec(tool.input)?.[1];
    const command = awaited ? running.get(awaited) : shellCommand(tool);
    const head = text.slice(0, 300);
    if (!command || NOT_RUN.test(head)) return [];
    const id = /^(?:Process running with session ID|Command running in background with ID:) (\w+)/m.exec(head)?.[1];
    if (id) running.set(id, command);
    return id ? [] : [{ command, steps: stepsOf(command), at, result }];
  });
}

/** The latest first. `whole` gives a message with what was cut from it. */
export function openFailures(messages: readonly Message[], whole: (message: Message) => Message): Failure[] {
  let open: Run[] = [];
  for (const run of finishedRuns(messages)) {
    const { command, steps, result } = run;
    const hasFailed =
      result.tool?.failed || (/[|;]/.test(command) && steps.some(isCheck) && REPORTS_FAILURE.test(result.text));
    // A new failure of the same command stands in for the old one.
    open = open.filter((old) => !isCleared(old.steps, steps));
    if (hasFailed && steps.length > 0) open = [run, ...open.slice(0, 20)];
  }
  const isNews = ({ at, steps }: Run): boolean =>
    messages.slice(at).filter(isRequest).length <= REQUESTS_KEPT[steps.some(isCheck) ? 'check' : 'other'];
  return open
    .filter(isNews)
    .slice(0, MAX_FAILURES)
    .map(({ command, at, result }) => {
      const { text } = whole(result);
      const [error, test] = [errorLine(text), failedTestLine(text)];
      const changedSince = changedFiles(messages.slice(at + 1)).length > 0;
      return { command: clip(command, 160), error, test: test === error ? null : test, changedSince };
    });
}
