// The products as Markdown that reads as well in a terminal as in an editor. Paths are relative to the vault.

import type { Tokens } from '../../core/conversation/model.js';
import { formatDuration, localTime } from '../../core/text/dates.js';
import { clip, grouped, plural } from '../../core/text/lines.js';
import { alignCells, displayWidth } from '../../core/text/width.js';
import type { Stats } from './analytics.js';
import type { Digest } from './period.js';
import type { Session } from './store.js';
import type { ThreadMember } from './threads.js';
import type { Rollup, Totals } from './totals.js';

export const section = (title: string, lines: string[]): string[] =>
  lines.length > 0 ? ['', `## ${title}`, '', ...lines] : [];
const code = (text: string): string => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``);
const joined = (...parts: (string | null | undefined | false)[]): string => parts.filter(Boolean).join(' · ');
const tokensText = ({ input, output, cached }: Tokens): string =>
  `${grouped(input)} in, ${grouped(output)} out, ${grouped(cached)} cached`;

function table(head: string[], rows: string[][]): string[] {
  if (rows.length === 0) return [];
  const cells = [head, ...rows].map((row) => row.map((cell) => clip(cell, 200).replaceAll('|', '\\|')));
  const [top = [], ...body] = alignCells(cells, { least: 3, most: 48 });
  const rule = top.map((cell) => '-'.repeat(displayWidth(cell)));
  return [top, rule, ...body].map((row) => `| ${row.join(' | ')} |`);
}

function rollupTable(title: string, rollups: readonly Rollup[]): string[] {
  const rows = rollups.map((r) => [
    r.name,
    ...[r.sessions, r.prompts, r.toolCalls].map(grouped),
    formatDuration(r.activeSeconds),
    grouped(r.tokens.input + r.tokens.output),
  ]);
  return section(`${title}s`, table([title, 'Sessions', 'Prompts', 'Tool calls', 'Active', 'Tokens'], rows));
}

function totalsLine({ sessions, prompts, toolCalls, errors, activeSeconds, tokens }: Totals): string {
  if (sessions === 0) return 'No sessions.';
  const calls = `${plural(toolCalls, 'tool call')} (${grouped(errors)} failed)`;
  return `${plural(sessions, 'session')}, ${plural(prompts, 'prompt')}, ${calls}, ${formatDuration(activeSeconds)} active. Tokens: ${tokensText(tokens)}.`;
}

export function sessionMarkdown(session: Session): string[] {
  const { started, ended, tokens, tools, changed } = session;
  const facts = {
    Note: session.path,
    Provider: joined(session.provider, session.models.join(', ')),
    Project: session.project,
    When:
      started &&
      ended &&
      `${localTime(started)} to ${localTime(ended)}, ${formatDuration(session.activeSeconds)} active`,
    Work: `${session.kind}, in ${plural(session.messages, 'message')}`,
    Tokens: tokens && tokensText(tokens),
    Tools: tools.map(({ name, calls }) => `${name} ×${calls}`).join(', '),
    Room: session.room,
    Tags: session.tags.join(', '),
  };
  const clock = (time: string | null): string => (time ? localTime(time).slice(11) : '');
  return [
    ...[`# ${session.title}`, '', session.summary, ''],
    ...Object.entries(facts).flatMap(([name, value]) => (value ? [`- ${name}: ${value}`] : [])),
    ...section(
      'Phases',
      session.phases.map(
        (phase) =>
          `- ${joined(clock(phase.start), phase.kind, plural(phase.events, 'request'), formatDuration(phase.activeSeconds))}`,
      ),
    ),
    ...section(
      'Events',
      session.events.map((event) => `- ${joined(clock(event.start), event.kind, `line ${event.line}`, event.request)}`),
    ),
    ...section(
      'Files',
      session.files.map((file) => `- ${code(file)}${changed.includes(file) ? ' (changed)' : ''}`),
    ),
    ...section(
      'Commands',
      session.commands.map((command) => `- ${code(command)}`),
    ),
    ...section(
      'Errors',
      session.errors.map(({ line, tool, message }) => `- ${joined(`line ${line}`, tool, code(message))}`),
    ),
  ];
}

export function digestMarkdown({
  period,
  name,
  from,
  to,
  totals,
  providers,
  projects,
  kinds,
  sessions,
}: Digest): string[] {
  const entries = sessions.flatMap(({ started, title, provider, relation, kind, summary, path, changed }) => [
    `- ${joined(started && localTime(started).slice(period === 'day' ? 11 : 5), `**${title}**`, provider, relation, kind)}`,
    ...[summary, changed.length > 0 && `Changed: ${clip(changed.join(', '), 300)}`, path].flatMap((line) =>
      line ? [`  ${line}`] : [],
    ),
  ]);
  return [
    ...[period === 'day' ? `# ${name}` : `# ${name}, ${from} to ${to}`, '', totalsLine(totals)],
    ...section('Sessions', entries),
    ...[...rollupTable('Provider', providers), ...rollupTable('Project', projects), ...rollupTable('Kind', kinds)],
  ];
}

/** With `rows`, only the first rows of each table. */
export function statsMarkdown(stats: Stats, rows?: number): string[] {
  const tables = {
    Provider: stats.providers,
    Model: stats.models,
    Project: stats.projects,
    Kind: stats.kinds,
    Tag: stats.tags,
    Month: stats.months,
  };
  const tools = stats.tools
    .slice(0, rows)
    .map(({ name, sessions, calls, errors }) => [name, ...[calls, errors, sessions].map(grouped)]);
  return [
    ...['# All sessions', '', totalsLine(stats)],
    ...Object.entries(tables).flatMap(([title, rollups]) => rollupTable(title, rollups.slice(0, rows))),
    ...section('Tools', table(['Tool', 'Calls', 'Failed', 'Sessions'], tools)),
  ];
}

export function threadsMarkdown(threads: readonly ThreadMember[][]): string[] {
  const item = ({ started, relation, provider, title, path }: ThreadMember): string =>
    `- ${joined(started && localTime(started), provider, relation, title, path)}`;
  return ['# Threads', ...threads.flatMap((thread) => section(thread[0]?.title ?? '', thread.map(item)))];
}
