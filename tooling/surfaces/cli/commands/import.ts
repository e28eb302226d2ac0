import { CairnError } from '../../../core/errors.js';
import { formatProblem } from '../../../core/problem.js';
import { grouped, plural } from '../../../core/text/lines.js';
import { SETTINGS_FILE } from '../../../core/vault/paths.js';
import type { ImportReport, UndoReport } from '../../../features/import/chats/index.js';
import { addCommand, type Register, repeated } from '../command.js';
import type { Session } from '../session.js';
import { inert, paint, warn } from '../terminal.js';

interface Options {
  dryRun?: boolean;
  undo?: boolean;
  follow?: boolean;
  label?: string[];
  channel?: string[];
  after?: string;
  before?: string;
}

const LISTED = 20;
const KINDS: Record<string, string> = { mail: 'mail threads', chat: 'days of chat' };

export const importCommand: Register = (program, session) => {
  addCommand(program, {
    usage: 'import [paths...]',
    summary: 'bring in AI chats, mail, calendars, contacts and Slack',
    examples: [
      'cairn import ~/Downloads/chatgpt-export.zip',
      'cairn import takeout.zip --label Work --after 2025-01-01',
      'cairn import https://example.com/calendar.ics',
      'cairn import --follow',
      'cairn import --undo ~/Downloads/chatgpt-export.zip',
    ],
  })
    .option('--dry-run', 'show what would happen')
    .option('--label <label>', 'of mail, only with this label', repeated)
    .option('--channel <name>', 'of Slack, only this channel', repeated)
    .option('--after <date>', 'of mail, events and Slack, only from this day on')
    .option('--before <date>', 'and only before this day')
    .option('--undo', 'archive what these sources brought, or what the latest import did')
    .option('--follow', "let watch and serve keep importing this device's coding agents")
    .option('--no-follow', 'stop that')
    .action(async (paths: string[], { dryRun, undo, follow, ...filters }: Options) => {
      if (follow !== undefined && (paths.length > 0 || undo || dryRun)) {
        throw new CairnError('usage', '--follow and --no-follow take no path and no other option.');
      }
      await warnOfSettings(session);
      if (follow !== undefined)
        session.answer(await session.run('followHistories', { follow }), (report) =>
          report.following
            ? [...describeImport(report), '`cairn watch` and `cairn serve` now import new sessions on this device.']
            : ['Histories are no longer followed on this device.'],
        );
      else if (undo) session.answer(await session.run('undoImport', { paths, dryRun }), describeUndo);
      else session.answer(await session.run('import', { paths, dryRun, ...filters }), describeImport);
    });
};

/** A mistyped key may be one that was meant to keep something out. */
async function warnOfSettings(session: Session): Promise<void> {
  const { settingsProblemsIn } = await import('../../../core/settings/problems.js');
  for (const problem of settingsProblemsIn((await session.vault()).root, [SETTINGS_FILE])) warn(formatProblem(problem));
}

function firstOf(lines: string[], noun: string, all = false): string[] {
  const hidden = all ? 0 : lines.length - LISTED;
  return hidden > 0
    ? [...lines.slice(0, LISTED), paint.dim(`… and ${plural(hidden, `more ${noun}`)}; --json lists all`)]
    : lines;
}

function noteLines({ notes, dryRun }: ImportReport | UndoReport): string[] {
  return firstOf(
    notes.map(({ status, path }) => `${status.padEnd(8)} ${inert(path)}`),
    'note',
    dryRun,
  );
}

function describeImport(report: ImportReport): string[] {
  const { redacted, skipped, dryRun } = report;
  const kinds = Object.keys(report.types).map((type) => KINDS[type] ?? `${type}s`);
  const statuses = (['added', 'updated', 'unchanged', 'empty', 'excluded'] as const).filter(
    (status) => status === 'added' || report[status] > 0,
  );
  return [
    ...noteLines(report),
    ...firstOf(
      skipped.map(({ file, reason }) => paint.yellow(inert(`skipped  ${file}: ${reason}`))),
      'file',
    ),
    `${kinds.join(', ').replace(/^./, (letter) => letter.toUpperCase()) || 'In all'}: ${statuses.map((status) => `${grouped(report[status])} ${status}`).join(', ')}.` +
      (redacted > 0 ? ` Redacted ${plural(redacted, 'secret')}.` : '') +
      (dryRun ? ' This was a dry run; nothing was written.' : ''),
  ];
}

function describeUndo(report: UndoReport): string[] {
  return [
    ...noteLines(report),
    `${report.dryRun ? 'Would move' : 'Moved'} ${plural(report.archived, 'note')} to archive/.`,
  ];
}
