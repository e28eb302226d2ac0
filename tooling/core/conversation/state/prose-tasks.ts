// What an answer says is left to do. Many sessions keep no task list.
import { plainText } from '../../note/plain-text.js';
import { clip, insideFences } from '../../text/lines.js';
import type { Message } from '../model.js';
import { plainToolName } from '../tools.js';
import { TASK_LENGTH } from './tasks.js';

const LEFT =
  /\b(?:(?:still|left|yet) to do|to-?dos?|remain(?:s|ing)|next steps?|pending tasks|outstanding|not (?:yet )?done|what['’]s left|still (?:open|needed|missing))\b/i;
const PLAN = /\b(?:plan|steps|i['’]ll|i will)\b/i;
const ITEM = /^( {0,3})(?:[-*+•]|\d+[.)]) +(.+)/;

/** The items of the first list under a line that `label` matches, or else what follows that line's colon. */
function itemsUnder(lines: readonly string[], label: RegExp): string[] {
  for (const [at, line] of lines.entries()) {
    const [, head = '', inline = ''] = /^([^:]{0,80}):?(.*)/.exec(plainText(line)) ?? [];
    if (!label.test(head) || !/^#|:|\*\*$/.test(line)) continue;
    if (inline.trim() !== '') {
      if (label === LEFT && head.length < 30 && !ITEM.test(line)) return [inline.trim().split(/(?<=\.) /, 1)[0] ?? ''];
      continue;
    }
    const below = lines.slice(at + 1).filter((other) => other.trim() !== '');
    const indent = ITEM.exec(below[0] ?? '')?.[1];
    if (indent === undefined) continue;
    const end = below.findIndex((other) => !other.startsWith(`${indent} `) && ITEM.exec(other)?.[1] !== indent);
    return below.slice(0, end < 0 ? undefined : end).flatMap((other) => {
      const [, own, item = ''] = ITEM.exec(other) ?? [];
      return own === indent ? item : [];
    });
  }
  return [];
}

function tasksIn(text: string, labels: readonly RegExp[]): string[] {
  const all = text.slice(0, 30_000).split('\n');
  const fenced = insideFences(all);
  const lines = all.filter((_line, at) => !fenced[at]);
  const unchecked = lines.flatMap((line) => /^\s*[-*+] \[ \] (.+)/.exec(line)?.[1] ?? []);
  const items = [unchecked, ...labels.map((label) => itemsUnder(lines, label))].find((found) => found.length > 0) ?? [];
  return items
    .filter((item) => !/^(?:\[x\]|✅|✓|~~|none\b|nothing\b)/i.test(item))
    .map((item) => clip(plainText(item), TASK_LENGTH).replace(/:$/, ''));
}

/** `turn` is all since the goal was set. While it is unfinished, a plan that it laid out counts too. */
export function proseTasks(turn: readonly Message[], isFinished: boolean): string[] {
  const texts = turn.flatMap(({ role, kind, text, tool }) => {
    if (tool) return plainToolName(tool.name) === 'exitplanmode' ? [tool.input] : [];
    return (role === 'assistant' || kind === 'summary') && text !== '' ? [text] : [];
  });
  if (isFinished) return tasksIn(texts.at(-1) ?? '', [LEFT]);
  for (const text of texts.reverse()) {
    const tasks = tasksIn(text, [LEFT, PLAN]);
    if (tasks.length > 0) return tasks;
  }
  return [];
}
