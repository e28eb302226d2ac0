// The commands under "Notes" in `cairn --help`. A long one has a file of its own.

import { localTime } from '../../../core/text/dates.js';
import { grouped, plural } from '../../../core/text/lines.js';
import type { GitStatus, VaultStatus } from '../../../features/device/status/index.js';
import { addCommand, addReadingCommand, type Register, wholeNumber } from '../command.js';
import { columns, inert, paint, warn } from '../terminal.js';
import { ask } from './agent-run.js';
import { conflicts } from './conflicts.js';
import { exportCommand } from './export.js';
import { query } from './query.js';

const list: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'list',
    summary: 'list notes',
    examples: ['cairn list --type decision', 'cairn list --tag project/ledger --in daily'],
  })
    .option('--type <type>', 'of this type')
    .option('--tag <tag>', 'with this tag, or one nested under it')
    .option('--room <room>', 'in this room')
    .option('--in <dir>', 'under this folder')
    .action(async (options: { type?: string; tag?: string; room?: string; in?: string; refresh: boolean }) => {
      session.answer(await session.run('list', options), ({ notes }) => {
        if (notes.length === 0) warn('No note matches.');
        return columns(notes.map(({ path, type, title }) => [path, type, title]));
      });
    });
};

const status: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'status',
    summary: 'show the state of the vault',
    examples: ['cairn status'],
  }).action(async (options: { refresh: boolean }) => {
    session.answer(await session.run('status', options), describeStatus);
  });
};

function describeStatus({ vault, notes, problems, conflicts, watcher, git }: VaultStatus): string[] {
  return columns([
    ['Vault', vault],
    ['Notes', grouped(notes) + (problems > 0 ? `, with ${plural(problems, 'problem')} (see \`cairn check\`)` : '')],
    ...(conflicts > 0 ? [['Conflicts', `${conflicts} open (see \`cairn conflicts\`)`]] : []),
    ['Watcher', watcher === null ? 'not running' : `running as process ${watcher}`],
    ...(git ? describeGit(git) : [['Git', 'not a repository (run `cairn init`)']]),
  ]);
}

function describeGit({ branch, upstream, ahead, behind, uncommitted, hooks, waiting, apart }: GitStatus): string[][] {
  const distance =
    ahead + behind === 0 ? `level with ${upstream}` : `${ahead} ahead of and ${behind} behind ${upstream}`;
  return [
    ['Branch', `${branch ?? 'detached'}, ${upstream ? `${distance} at the last fetch` : 'not pushed yet'}`],
    [
      'Changes',
      uncommitted.length > 0 ? `${plural(uncommitted.length, 'file')} to commit (run \`cairn sync\`)` : 'none',
    ],
    ...(waiting ? [['Sync', `waits for you. ${waiting.replaceAll('\n', ' ')}`]] : []),
    ...apart.map(({ path, reason }) => ['Not synced', `${path}: ${reason}`]),
    ['Hooks', hooks ? 'installed' : 'not installed (run `cairn init`)'],
  ];
}

const mv: Register = (program, session) => {
  addCommand(program, {
    usage: 'mv <from> <to>',
    summary: 'move a note or folder, and rewrite the links to it',
    examples: ['cairn mv Plan projects/Launch', 'cairn mv old.md archive/'],
  })
    .option('--dry-run', 'show what would change')
    .action(async (from: string, to: string, options: { dryRun?: boolean }) => {
      session.answer(await session.run('move', { from, to, ...options }), (report) => [
        inert(`${report.dryRun ? 'Would move' : 'Moved'} ${report.from} to ${report.to}.`),
        ...(report.dryRun ? (report.rules ?? []) : []).map(({ file, rule }) => inert(`  a rule in ${file}: ${rule}`)),
        ...report.updated.map((path) => `  links in ${inert(path)}`),
        ...report.skipped.map(({ file, reason }) => paint.yellow(inert(`  not in ${file}: ${reason}`))),
      ]);
    });
};

const diff: Register = (program, session) => {
  addCommand(program, {
    usage: 'diff [note]',
    summary: 'show what has changed',
    examples: ['cairn diff', 'cairn diff MEMORY --at 2025-03-01'],
  })
    .option('--at <date|rev>', 'compare with then, not with the last commit')
    .action(async (note: string | undefined, options: { at?: string }) => {
      session.answer(await session.run('diff', { note, ...options }), ({ changes }) =>
        changes.flatMap(({ path, change, patch, problem }) =>
          inert(patch?.trimEnd() ?? `${path}: ${change}${problem ? `. ${problem}` : ', not as text'}`)
            .split('\n')
            .map(colourLine),
        ),
      );
    });
};

function colourLine(line: string): string {
  if (/^(?:--- a|\+\+\+ b)\//.test(line)) return paint.bold(line);
  return line.startsWith('+') ? paint.green(line) : line.startsWith('-') ? paint.red(line) : line;
}

const history: Register = (program, session) => {
  addCommand(program, {
    usage: 'history <note>',
    summary: "list a note's versions, through renames",
    examples: ['cairn history "Photo backup"'],
  })
    .option('--limit <n>', 'only the newest', wholeNumber(1))
    .action(async (note: string, options: { limit?: number }) => {
      session.answer(await session.run('history', { note, ...options }), ({ path: current, revisions }) => {
        if (revisions.length === 0) warn(`${current} has not been committed yet.`);
        return columns(
          revisions.map(({ commit, time, author, change, subject, path }) => [
            commit.slice(0, 8),
            localTime(time),
            author,
            change,
            path === current ? subject : `${subject} (as ${path})`,
          ]),
        );
      });
    });
};

const restore: Register = (program, session) => {
  addCommand(program, {
    usage: 'restore <note>',
    summary: 'bring back an earlier or deleted note',
    examples: ['cairn restore Budget --at yesterday'],
  })
    .option('--at <date|rev>', 'by default the last version that was committed')
    .action(async (note: string, options: { at?: string }) => {
      session.answer(await session.run('restore', { note, ...options }), ({ path, commit, archived }) => [
        `Restored ${inert(path)} from ${commit.slice(0, 8)}.`,
        ...(archived ? [`Your uncommitted version is at ${inert(archived)}.`] : []),
      ]);
    });
};

export const NOTES: Register[] = [list, ask, query, status, mv, diff, history, restore, conflicts, exportCommand];
