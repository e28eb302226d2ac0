// Replays the task list that an agent kept with its client's tools.
import { clip } from '../../text/lines.js';
import type { Message, ToolCall } from '../model.js';
import { plainToolName } from '../tools.js';
import { type Fields, listedRecords, literalRecords, topFields } from './records.js';

export interface ListedTask {
  text: string;
  status: 'pending' | 'in progress' | 'blocked' | 'done' | 'dropped';
  description?: string;
  /** The place of the message that last named it. */
  at: number;
}

export const TASK_LENGTH = 200;
const WRITES_LIST = /^(?:todowrite|writetodos|updateplan|updatetodos?(?:list)?|managetodolist)$/;
const CREATES = /^(?:taskcreate|trackercreatetask)$/;
const UPDATES = /^(?:taskupdate|trackerupdatetask)$/;
/** In Codex's code mode every tool is called from a script. */
const SCRIPTED_PLAN = /\btools\.update_plan\s*\(/;

const STATUSES: [ListedTask['status'], RegExp][] = [
  ['pending', /not.?started|incomplete/i],
  ['done', /complete|done|closed/i],
  ['dropped', /cancel|delete|skip/i],
  ['in progress', /progress|active|doing/i],
  ['blocked', /block/i],
];

const statusOf = (word: string): ListedTask['status'] =>
  STATUSES.find(([, pattern]) => pattern.test(word))?.[0] ?? 'pending';
const textOf = ({ content, step, subject, title, text, description }: Fields): string | undefined =>
  content ?? step ?? subject ?? title ?? text ?? description;

class TaskList {
  readonly tasks = new Map<string, ListedTask>();

  /** What the fields leave out stays as it was. */
  put(id: string, text: string | undefined, status: string | undefined, at: number, more?: string): void {
    const old = this.tasks.get(id);
    const name = text ? clip(text, TASK_LENGTH) : old?.text;
    const description = more && more !== text ? clip(more, TASK_LENGTH) : old?.description;
    if (name)
      this.tasks.set(id, {
        text: name,
        description,
        status: status ? statusOf(status) : (old?.status ?? 'pending'),
        at,
      });
  }

  write(items: readonly Fields[], merges: boolean, at: number): void {
    if (!merges) this.tasks.clear();
    for (const item of items) this.put(item.id ?? textOf(item) ?? '', textOf(item), item.status, at);
  }

  apply({ name, input, failed }: ToolCall, output: string, at: number): void {
    const tool = plainToolName(name);
    const fields = topFields(input);
    // A call that was refused still shows the plan, where there is no other.
    if (WRITES_LIST.test(tool)) {
      if (failed && this.tasks.size > 0) return;
      const items = listedRecords(input);
      if (items.length > 0 || /^\w+: \[\]$/m.test(input)) this.write(items, fields.merge === 'true', at);
    } else if (CREATES.test(tool)) {
      const id = /\btask #?(\w*\d\w*|[a-f]{6})\b/i.exec(output)?.[1];
      this.put(id ?? String(this.tasks.size + 1), textOf(fields), fields.status, at, fields.description);
    } else if (UPDATES.test(tool)) {
      this.put(fields.taskId ?? fields.id ?? '', fields.subject ?? fields.title, fields.status, at, fields.description);
    } else if (tool === 'tasklist') {
      // It also shows what subagents and earlier sessions did to a shared list.
      for (const [, id = '', status, text] of output.matchAll(/^#(\w+)\.? \[(\w+)\] (.+)/gm))
        this.put(id, text, status, at);
    } else {
      const isStep = ({ step, status }: Fields): boolean => Boolean(step && status);
      const lastPlan = literalRecords(input.split(SCRIPTED_PLAN).at(-1) ?? '').filter(isStep);
      // The plan may have been put in a variable first.
      const steps = lastPlan.length > 0 ? lastPlan : literalRecords(input).filter(isStep);
      if (steps.length > 0) this.write(steps, false, at);
    }
  }
}

function mayKeepTasks({ tool, attachments = [] }: Message): boolean {
  const name = plainToolName(tool?.name ?? '');
  if (name === 'exec')
    return SCRIPTED_PLAN.test(tool?.input ?? '') || attachments.some(({ holds }) => holds === 'input');
  return name === 'tasklist' || [WRITES_LIST, CREATES, UPDATES].some((pattern) => pattern.test(name));
}

/** `whole` gives a message with what was cut from it. */
export function listedTasks(messages: readonly Message[], whole: (message: Message) => Message): ListedTask[] {
  const list = new TaskList();
  for (const [at, message] of messages.entries()) {
    if (!mayKeepTasks(message)) continue;
    const { tool, text } = whole(message);
    if (tool) list.apply(tool, text, at);
  }
  return [...list.tasks.values()];
}
