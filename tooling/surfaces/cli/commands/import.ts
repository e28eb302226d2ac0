import { CairnError } from '../../../core/errors.js';
import { formatProblem } from '../../../core/problem.js';
import { clip, grouped, plural } from '../../../core/text/lines.js';
import { SETTINGS_FILE } from '../../../core/vault/paths.js';
import type { FullImport, Learned } from '../../../features/device/first-run/index.js';
import type { UndoReport } from '../../../features/import/chats/index.js';
import type { MemoryReport } from '../../../features/memory/client-memories/index.js';
import { addCommand, type Register, repeated } from '../command.js';
import type { Session } from '../session.js';
import { inert, paint, warn } from '../terminal.js';

interface Options {
  dryRun?: boolean;
  undo?: boolean;
  follow?: boolean;
  distill?: boolean;
  memories?: boolean;
  label?: string[];
  channel?: string[];
  after?: string;
  before?: string;
}

const LISTED = 20;
const LISTED_BEFORE_LEARNED = 5;
const STATUSES = ['added', 'updated', 'unchanged', 'archived', 'empty', 'excluded'] as const;
type Status = (typeof STATUSES)[number];
const KINDS: Record<string, string> = { mail: 'mail threads', chat: 'days of chat' };

export const importCommand: Register = (program, session) => {
  addCommand(program, {
    usage: 'import [paths...]',
    summary: 'bring in AI chats, mail, calendars, contacts and Slack',
    examples: [
      'cairn import',
      'cairn import ~/Downloads/chatgpt-export.zip',
      'cairn import takeout.zip --label Work --after 2025-01-01',
      'cairn import https://example.com/calendar.ics',
      'cairn import --follow',
      'cairn import --undo ~/Downloads/chatgpt-export.zip',
    ],
  })
    .option('--dry-run', 'show what would happen')
    .option('--distill', 'then distil, and say what was learned; the default with no path')
    .option('--no-distill', 'only import')
    .option('--no-memories', "leave out the coding agents' own memory files")
    .option('--label <label>', 'of mail, only with this label', repeated)
    .option('--channel <name>', 'of Slack, only this channel', repeated)
    .option('--after <date>', 'of mail, events and Slack, only from this day on')
    .option('--before <date>', 'and only before this day')
    .option('--undo', 'archive what these sources brought, or what the latest import did')
    .option('--follow', "let watch and serve keep importing this device's coding agents")
    .option('--no-follow', 'stop that')
    .action(async (paths: string[], { dryRun, undo, follow, distill, memories, ...filters }: Options) => {
      if (follow !== undefined && (paths.length > 0 || undo || dryRun)) {
        throw new CairnError('usage', '--follow and --no-follow take no path and no other option.');
      }
      await warnOfSettings(session);
      if (undo) return session.answer(await session.run('undoImport', { paths, dryRun }), describeUndo);
      const steps = { memories, distill: distill ?? (paths.length === 0 && (await distilsByItself(session))) };
      if (follow === undefined)
        return session.answer(await session.run('import', { paths, dryRun, ...steps, ...filters }), describeImport);
      session.answer(await session.run('followHistories', { follow, ...steps }), (report) =>
        report.following
          ? [...describeImport(report), '`cairn watch` and `cairn serve` now import new sessions on this device.']
          : ['Histories are no longer followed on this device.'],
      );
    });
};

async function distilsByItself(session: Session): Promise<boolean> {
  return (await session.vault()).settings().hooks.distill;
}

/** A mistyped key may be one that was meant to keep something out. */
async function warnOfSettings(session: Session): Promise<void> {
  const { settingsProblemsIn } = await import('../../../core/settings/problems.js');
  for (const problem of settingsProblemsIn((await session.vault()).root, [SETTINGS_FILE])) warn(formatProblem(problem));
}

function firstOf(lines: string[], noun: string, most = LISTED): string[] {
  const hidden = lines.length - most;
  return hidden > 0
    ? [...lines.slice(0, most), paint.dim(`… and ${plural(hidden, `more ${noun}`)}; --json lists all`)]
    : lines;
}

function noteLines(
  { notes, dryRun }: { notes: { status: string; path: string }[]; dryRun: boolean },
  most = LISTED,
): string[] {
  return firstOf(
    notes.map(({ status, path }) => `${status.padEnd(8)} ${inert(path)}`),
    'note',
    dryRun ? notes.length : most,
  );
}

function describeImport(report: FullImport): string[] {
  const { memories, learned, dryRun } = report;
  const kinds = Object.keys(report.types).map((type) => KINDS[type] ?? `${type}s`);
  const hasMemories =
    memories !== undefined &&
    memories.added + memories.updated + memories.unchanged + memories.archived + memories.excluded > 0;
  const totals = [
    (kinds.length > 0 || report.empty + report.excluded > 0 || !hasMemories) &&
      totalsOf(kinds.join(', ').replace(/^./, (letter) => letter.toUpperCase()) || 'In all', report),
    hasMemories && totalsOf("Your agents' own memories", memories),
  ].filter((line) => line !== false);
  const hasNewChats = report.notes.some(({ path }) => path.startsWith('conversations/'));
  return [
    // What was learned must not be lost under a list of files.
    ...noteLines(report, learned ? LISTED_BEFORE_LEARNED : LISTED),
    ...(dryRun && memories ? noteLines({ ...memories, dryRun }) : []),
    ...firstOf(
      [...report.skipped, ...(memories?.skipped ?? [])].map(({ file, reason }) =>
        paint.yellow(inert(`skipped  ${file}: ${reason}`)),
      ),
      'file',
    ),
    totals.join('\n') + (dryRun ? ' This was a dry run; nothing was written.' : ''),
    ...(dryRun ? [] : examples(memories?.notes.filter(({ status }) => status !== 'archived').slice(0, 3) ?? [])),
    ...(learned ? describeLearned(learned) : []),
    ...(!learned && !dryRun && hasNewChats ? [paint.dim('`cairn distill` learns rules and decisions from them.')] : []),
    ...(!dryRun && hasNews(memories, learned)
      ? ['`cairn facts` lists what is kept, and `cairn forget WORDS` drops one.']
      : []),
  ];
}

function hasNews(memories: MemoryReport | undefined, learned: Learned | undefined): boolean {
  return (memories?.added ?? 0) + (learned?.examples.length ?? 0) > 0;
}

function totalsOf(subject: string, counts: Partial<Record<Status, number>> & { redacted: number }): string {
  const parts = STATUSES.filter((status) => status === 'added' || counts[status]).map(
    (status) => `${grouped(counts[status] ?? 0)} ${status}`,
  );
  return `${subject}: ${parts.join(', ')}.${counts.redacted > 0 ? ` Redacted ${plural(counts.redacted, 'secret')}.` : ''}`;
}

function examples(found: { text: string; project: string | null }[]): string[] {
  return found.map(
    ({ text, project }) => `  ${inert(clip(text, 90))}${project ? paint.dim(` (${inert(project)})`) : ''}`,
  );
}

function describeLearned(learned: Learned): string[] {
  const { conversations, remaining, waiting } = learned;
  const counts = [
    [learned.rules, 'rule'],
    [learned.decisions, 'decision'],
    [learned.facts, 'fact'],
  ] as const;
  const kept = counts.filter(([count]) => count > 0).map(([count, noun]) => plural(count, noun));
  const read = plural(conversations, 'conversation');
  const outcome =
    kept.length > 0
      ? `Learned from ${read}: ${kept.join(', ')}.`
      : `Read ${read}, and found no plain rule or decision to keep.`;
  const lines = [
    ...learned.warnings.map((warning) => paint.yellow(inert(warning))),
    conversations > 0 && outcome,
    ...examples(learned.examples),
    remaining > 0 &&
      `${plural(remaining, 'more conversation waits', 'more conversations wait')} for your model: \`cairn distill\` reads on.`,
    waiting > 0 &&
      `${plural(waiting, 'remark')} of yours may be worth keeping: \`cairn review\` shows the likeliest first.`,
    waiting === 0 && conversations > 0 && 'Nothing waits in `cairn review`.',
  ].filter((line) => line !== false);
  return lines.length > 0 ? ['', ...lines] : [];
}

function describeUndo(report: UndoReport): string[] {
  return [
    ...noteLines(report),
    `${report.dryRun ? 'Would move' : 'Moved'} ${plural(report.archived, 'note')} to archive/.`,
  ];
}
