// The commands under "Sessions" in `cairn --help`. A long one has a file of its own.
import type { Command } from 'commander';
import { formatDuration, localTime } from '../../../core/text/dates.js';
import { clip } from '../../../core/text/lines.js';
import type { SessionList } from '../../../features/reports/index.js';
import { addReadingCommand, type Register, wholeNumber } from '../command.js';
import { inert, markdownLines, paint, warn } from '../terminal.js';
import { catchUpCommand, continueIn, handover } from './handover.js';

function addSessionFilters(command: Command): Command {
  return command
    .option('--provider <name>', 'such as chatgpt, claude-code or codex')
    .option('--project <text>', "part of the project's path")
    .option('--room <room>', 'in this room')
    .option('--tag <tag>', 'with this tag')
    .option('--after <date>', 'on or after this day')
    .option('--before <date>', 'before this day')
    .option('--tool <name>', 'that used this tool')
    .option('--file <text>', 'that read or changed a file with this in its path');
}

const sessions: Register = (program, session) => {
  addSessionFilters(
    addReadingCommand(program, {
      usage: 'sessions [note]',
      summary: "list conversations, or show one's profile",
      examples: ['cairn sessions --project ledger --after 2025-03', 'cairn sessions --file src/auth.ts --limit 5'],
    }),
  )
    .option('--limit <n>', 'only the newest', wholeNumber(1))
    .action(async (note: string | undefined, options: object) => {
      const { sessionMarkdown } = await import('../../../features/reports/index.js');
      session.answer(await session.run('sessions', { note, ...options }), ({ sessions: found }) => {
        if (found.length === 0) warn('No session matches. `cairn import` brings them in.');
        if (note === undefined) return found.flatMap(describeSession);
        const threadLines = (paths: string[]): string[] =>
          paths.length > 0 ? ['', '## Thread', '', ...paths.map((path) => `- ${path}`)] : [];
        return markdownLines(found.flatMap((one) => [...sessionMarkdown(one), ...threadLines(one.thread)]));
      });
    });
};

function describeSession(found: SessionList['sessions'][number], at: number): string[] {
  const { started, title, provider, relation, project, kind, activeSeconds, summary, path } = found;
  const facts = [
    started && localTime(started),
    provider,
    relation,
    project?.split(/[\\/]/).at(-1),
    kind,
    activeSeconds > 0 && formatDuration(activeSeconds),
  ];
  return [
    ...(at > 0 ? [''] : []),
    `${paint.bold(inert(title))}  ${paint.dim(inert(facts.filter(Boolean).join(' · ')))}`,
    `  ${inert(clip(summary, 220))}`,
    `  ${paint.dim(inert(path))}`,
  ];
}

const digest: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'digest <period> [date]',
    summary: "sum up a day's or a week's sessions",
    examples: ['cairn digest day yesterday', 'cairn digest week 2025-03-10'],
  }).action(async (period: 'day' | 'week', date: string | undefined, options: { refresh: boolean }) => {
    const { digestMarkdown } = await import('../../../features/reports/index.js');
    session.answer(await session.run('digest', { period, date, ...options }), (result) =>
      markdownLines(digestMarkdown(result)),
    );
  });
};

const ROWS = 10;

const stats: Register = (program, session) => {
  addSessionFilters(
    addReadingCommand(program, {
      usage: 'stats',
      summary: 'count sessions by provider, model, project, tag and tool',
      examples: ['cairn stats --after 2025'],
    }),
  ).action(async (options: object) => {
    const { statsMarkdown } = await import('../../../features/reports/index.js');
    session.answer(await session.run('stats', options), (result) => markdownLines(statsMarkdown(result, ROWS)));
  });
};

export const SESSIONS: Register[] = [handover, continueIn, sessions, digest, stats, catchUpCommand];
