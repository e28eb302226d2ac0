import { asText, field } from '../note/fields.js';
import { isProperties, type Properties } from '../note/properties.js';
import { toIsoTime } from '../text/dates.js';
import { clip } from '../text/lines.js';
import { withoutPrivate } from '../text/private.js';
import { errorLine } from './error-line.js';
import { type Message, RELATIONS, type Relation, type Tokens } from './model.js';
import type { PlacedMessage } from './read.js';
import { summarize } from './summary.js';
import { shellCommand, toolPurpose, toolSubject } from './tools.js';
import { changedFiles, millisecondsBetween, type WorkEvent, type WorkKind, workEvents, workPhases } from './work.js';

export { errorLine };

/** What a session was, derived from its note alone. */
export interface Profile {
  provider: string;
  id: string;
  project: string | null;
  /** The repository that the folder was, where that is known. */
  projectId: string | null;
  /** The id of the session that this one is a subagent, a continuation or a fork of. */
  parent: string | null;
  relation: Relation | null;
  started: string | null;
  ended: string | null;
  durationSeconds: number;
  activeSeconds: number;
  kind: WorkKind;
  summary: string;
  /** The person's last words, when nothing came after them. */
  unanswered: string | null;
  messages: number;
  prompts: number;
  models: string[];
  tokens: Tokens | null;
  tools: { name: string; calls: number; errors: number }[];
  /** Read or changed; relative to the project where they lie inside it. */
  files: string[];
  changed: string[];
  commands: string[];
  errors: { line: number; tool: string; message: string }[];
  events: WorkEvent[];
}

const MAX_LISTED = 200;

/** Null unless the frontmatter says which conversation this is. */
export function profileOf(properties: Properties, messages: readonly PlacedMessage[]): Profile | null {
  const text = (key: string): string | null => asText(field(properties, key));
  const provider = text('provider');
  const id = text('id');
  const project = text('project');
  if (provider === null || id === null) return null;
  const relative = (file: string): string => inProject(project, file);
  const unique = (items: string[]): string[] => [...new Set(items)];
  const calls = messages.flatMap(({ tool }) => tool ?? []);
  const times = messages.flatMap(({ time }) => time ?? []).sort();
  const started = times[0] ?? toIsoTime(text('created'));
  const ended = times.at(-1) ?? toIsoTime(text('updated'));
  const events = workEvents(messages).map((event) => ({ ...event, changed: event.changed.map(relative) }));
  const last = messages.findLast(({ role }) => role !== 'system');
  const onFiles = calls.filter(({ name, failed }) => !failed && /^(?:edit|read)$/.test(toolPurpose(name)));
  return {
    provider,
    id,
    project,
    projectId: text('project_id'),
    parent: text('parent'),
    relation: RELATIONS.find((relation) => relation === text('relation')) ?? null,
    started,
    ended,
    durationSeconds: Math.max(0, Math.round(millisecondsBetween(started, ended) / 1000)),
    activeSeconds: events.reduce((sum, event) => sum + event.activeSeconds, 0),
    kind: mainKind(events),
    summary: withoutPrivate(text('summary') ?? summarize(messages), true),
    unanswered: last?.role === 'user' ? clip(last.text, 200) : null,
    messages: messages.length,
    prompts: messages.filter(({ role }) => role === 'user').length,
    models: unique([
      ...messages.flatMap(({ model }) => model ?? []),
      ...[field(properties, 'models')].flat().flatMap((model) => asText(model) ?? []),
    ]),
    tokens: readTokens(field(properties, 'tokens')),
    tools: countTools(calls),
    files: unique(onFiles.flatMap(({ files = [] }) => files.map(relative))),
    changed: unique(changedFiles(messages).map(relative)),
    commands: unique(calls.flatMap((tool) => clip(shellCommand(tool) ?? '', 200) || [])).slice(0, MAX_LISTED),
    errors: messages
      .flatMap(({ tool, text: output, line }) =>
        tool?.failed ? [{ line, tool: tool.name, message: errorLine(output) || toolSubject(tool) }] : [],
      )
      .slice(0, MAX_LISTED),
    events,
  };
}

/** A file's path from its project, where it lies inside. */
export function inProject(project: string | null, file: string): string {
  return project && file.startsWith(project) && /[\\/]/.test(file.charAt(project.length))
    ? file.slice(project.length + 1)
    : file;
}

function readTokens(value: unknown): Tokens | null {
  if (!isProperties(value)) return null;
  return { input: Number(value.input) || 0, output: Number(value.output) || 0, cached: Number(value.cached) || 0 };
}

function countTools(calls: readonly NonNullable<Message['tool']>[]): Profile['tools'] {
  const tools = new Map<string, Profile['tools'][number]>();
  for (const { name, failed } of calls) {
    const before = tools.get(name) ?? { calls: 0, errors: 0 };
    tools.set(name, { name, calls: before.calls + 1, errors: before.errors + (failed ? 1 : 0) });
  }
  return [...tools.values()].sort((a, b) => b.calls - a.calls);
}

function mainKind(events: readonly WorkEvent[]): WorkKind {
  const effort = new Map<WorkKind, number>();
  for (const phase of workPhases(events))
    effort.set(phase.kind, (effort.get(phase.kind) ?? 0) + phase.events + phase.toolCalls);
  return [...effort].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 'discussion';
}
