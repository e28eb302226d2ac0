// Reads a conversation as work: one event for each request, and phases of like events.
import { clip } from '../text/lines.js';
import type { Message, ToolCall } from './model.js';
import type { PlacedMessage } from './read.js';
import { shellCommand, toolPurpose } from './tools.js';

/** A gap that ends a stretch of work. */
export const SILENCE_MS = 10 * 60_000;

export type WorkKind =
  | 'debugging'
  | 'testing'
  | 'refactoring'
  | 'documentation'
  | 'implementation'
  | 'review'
  | 'planning'
  | 'research'
  | 'operations'
  | 'discussion';

interface Stretch {
  kind: WorkKind;
  /** Where it starts in the note. */
  line: number;
  start: string | null;
  end: string | null;
  /** Time without the silences. */
  activeSeconds: number;
  toolCalls: number;
  errors: number;
}

/** One request and all that was done for it. */
export interface WorkEvent extends Stretch {
  request: string;
  changed: string[];
}

export interface Phase extends Stretch {
  events: number;
}

const ASKS = {
  debugging:
    /\b(?:fix(?:es|ing)?|bugs?|debug\w*|errors?|crash\w*|broken|fail(?:s|ed|ing|ure)?|exception|not working)\b/i,
  refactoring: /\b(?:refactor\w*|rename|clean ?up|simplify|restructure)\b/i,
  review: /\b(?:review|audit|critique|proofread)\b/i,
  planning: /\b(?:plan(?:ning)?|roadmap|strategy|architect\w*)\b/i,
};
const TEST_COMMAND = /\b(?:pytest|vitest|jest|rspec|(?:npm|pnpm|yarn|bun|cargo|go|make|mvn|dotnet)(?: run)? test)\b/;
const TEST_FILE = /(?:^|[\\/._-])(?:tests?|spec)[\\/._-]/i;
const PROSE_FILE = /\.(?:mdx?|txt|rst|adoc)$/i;

export function isRequest({ role, kind }: Message<unknown>): boolean {
  return role === 'user' || kind === 'task';
}

export function millisecondsBetween(earlier: string | null | undefined, later: string | null | undefined): number {
  return earlier && later ? Date.parse(later) - Date.parse(earlier) : 0;
}

export function changedFiles(messages: readonly Message<unknown>[]): string[] {
  // A script or a shell command names files only when it patches them.
  const isEdit = ({ name }: ToolCall): boolean => name === 'exec' || /^(?:edit|shell)$/.test(toolPurpose(name));
  const edits = messages.flatMap(({ tool }) => (tool?.files && !tool.failed && isEdit(tool) ? tool.files : []));
  return [...new Set(edits)];
}

export function workEvents(messages: readonly PlacedMessage[]): WorkEvent[] {
  const exchanges: PlacedMessage[][] = [];
  for (const message of messages) {
    if (message.role === 'system' && !isRequest(message)) continue;
    if (isRequest(message) || !exchanges.at(-1)?.push(message)) exchanges.push([message]);
  }
  return exchanges.map((exchange, at) => toEvent(exchange, exchanges[at + 1]?.[0]));
}

function toEvent(exchange: PlacedMessage[], next: Message | undefined): WorkEvent {
  const [first] = exchange;
  const request = first && isRequest(first) ? first.text : '';
  const times = exchange.flatMap(({ time }) => time ?? []);
  const gaps = times.map((time, at) => millisecondsBetween(time, times[at + 1] ?? next?.time));
  const changed = changedFiles(exchange);
  return {
    kind: classify(request.slice(0, 300), exchange, changed),
    line: first?.line ?? 1,
    start: times[0] ?? null,
    end: times.at(-1) ?? null,
    activeSeconds: Math.round(
      gaps.filter((gap) => gap > 0 && gap < SILENCE_MS).reduce((sum, gap) => sum + gap, 0) / 1000,
    ),
    toolCalls: exchange.filter(({ tool }) => tool).length,
    errors: exchange.filter(({ tool }) => tool?.failed).length,
    request: clip(request, 120),
    changed,
  };
}

/** What was done decides first; the request's English words only choose between like kinds. */
function classify(request: string, exchange: readonly Message[], changed: string[]): WorkKind {
  const tools = exchange.flatMap(({ tool }) => tool ?? []);
  const purposes = new Set(tools.map(({ name }) => toolPurpose(name)));
  if (changed.length > 0 && changed.every((file) => PROSE_FILE.test(file))) return 'documentation';
  if (ASKS.debugging.test(request)) return 'debugging';
  if (changed.length > 0 && changed.every((file) => TEST_FILE.test(file))) return 'testing';
  if (changed.length > 0) return ASKS.refactoring.test(request) ? 'refactoring' : 'implementation';
  if (tools.some((tool) => TEST_COMMAND.test(shellCommand(tool) ?? ''))) return 'testing';
  if (ASKS.review.test(request)) return 'review';
  if (ASKS.planning.test(request)) return 'planning';
  if (purposes.has('read') || purposes.has('web')) return 'research';
  return purposes.has('shell') ? 'operations' : 'discussion';
}

/** A phase lasts until the kind of work changes, or until a silence. */
export function workPhases(events: readonly WorkEvent[]): Phase[] {
  const phases: Phase[] = [];
  for (const { request: _request, changed: _changed, ...event } of events) {
    const last = phases.at(-1);
    if (last?.kind !== event.kind || millisecondsBetween(last.end, event.start) >= SILENCE_MS) {
      phases.push({ ...event, events: 1 });
      continue;
    }
    last.end = event.end ?? last.end;
    last.events++;
    for (const key of ['activeSeconds', 'toolCalls', 'errors'] as const) last[key] += event[key];
  }
  return phases;
}
