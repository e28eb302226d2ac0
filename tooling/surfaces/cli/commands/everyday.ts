// The commands under "Every day" in `cairn --help`. A long one has a file of its own.
import { unescapeText } from '../../../core/conversation/markup.js';
import { CairnError } from '../../../core/errors.js';
import { hasErrors } from '../../../core/problem.js';
import { trimBlankLines } from '../../../core/text/lines.js';
import { diskPath } from '../../../core/vault/paths.js';
import type { ShownNote } from '../../../features/notes/index.js';
import { addCommand, addReadingCommand, type Register, repeated, seconds, textOf } from '../command.js';
import { describeSync } from '../sync-report.js';
import { inert, paint, warn } from '../terminal.js';
import { remember } from './facts.js';
import { importCommand } from './import.js';
import { search } from './search.js';
import { serve } from './serve.js';
import { watchUntilStopped } from './watch.js';

const show: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'show <note>',
    summary: 'print a note, with its links and backlinks',
    examples: ['cairn show projects/ledger.md', 'cairn show "Ledger Core" --json'],
  })
    .option('--at <date|rev>', 'as it was then')
    .action(async (note: string, options: { at?: string; refresh: boolean }) => {
      session.answer(await session.run('show', { note, ...options }), describeNote);
    });
};

function describeNote({ title, path, type, tags, frontmatter, body, links, backlinks, messages }: ShownNote): string[] {
  const section = (heading: string, items: string[]): string[] =>
    items.length > 0 ? ['', paint.bold(heading), ...[...new Set(items)].map((item) => `  ${inert(item)}`)] : [];
  const properties = Object.entries(frontmatter)
    .filter(([key, value]) => !/^(?:title|tags|type)$/i.test(key) && value !== null && String(value) !== '')
    .map(([key, value]) => `${key}: ${typeof value === 'object' ? JSON.stringify(value) : value}`);
  return [
    paint.bold(inert(title)),
    ...[[path, type, ...tags.map((tag) => `#${tag}`)].join('  '), ...properties].map((line) => paint.dim(inert(line))),
    ...(body.trim() === ''
      ? []
      : ['', inert(messages?.length || frontmatter.third_party ? withoutMarkers(body) : trimBlankLines(body))]),
    ...section(
      'Links',
      links.map((link) => link.path ?? `${link.target} (not found)`),
    ),
    ...section('Linked from', backlinks),
  ];
}

/** A transcript as a reader sees it: without its markers, and with each fold closed. */
function withoutMarkers(body: string): string {
  const closed = body.replace(
    /^<details><summary>(.*)<\/summary>$[\s\S]*?^<\/details>$/gm,
    (_fold, summary) => `▸ ${unescapeText(summary)}`,
  );
  return trimBlankLines(closed.replace(/^<!-- cairn:.*\n+/gm, ''));
}

const newNote: Register = (program, session) => {
  addCommand(program, {
    usage: 'new <title...>',
    summary: 'create a note and print its path',
    examples: [
      'cairn new "Use SQLite for the cache" --type decision --tag storage',
      '$EDITOR "$(cairn new Reading list)"',
    ],
  })
    .option('--type <type>', 'its type, which also chooses the folder')
    .option('--tag <tag>', 'a tag; repeat for more', repeated)
    .option('--room <room>', 'the room that it joins')
    .option('--in <dir>', 'the folder')
    .option('--body <text>', 'its text, or - to read standard input')
    .action(async (words: string[], { body, ...options }: { body?: string }) => {
      const vault = await session.vault();
      const input = { title: words.join(' '), body: body && (await textOf([body])), ...options };
      session.answer(await session.run('create', input), ({ path }) => [inert(diskPath(vault.root, path))]);
    });
};

const NO_REMOTE = 'There is no remote, so nothing left this device. Add one with `git remote add origin URL`.';

interface SyncFlags {
  watch?: boolean;
  quiet?: number;
  poll?: number;
  unattended?: boolean;
  accept?: boolean;
  putBack?: boolean;
  remake?: boolean;
}

const sync: Register = (program, session) => {
  addCommand(program, {
    usage: 'sync',
    summary: 'commit, merge and push the vault',
    examples: ['cairn sync', 'cairn sync --watch --quiet 10'],
  })
    .option('--accept', 'take the arriving change that sync is waiting at')
    .option('--put-back', 'undo the last large deletion, or the rewriting of the remote')
    .option('--remake', 'make unpushed commits again, without the files that may not be pushed')
    .option('--unattended', 'for a script: ask for no password, and wait at a large deletion')
    .option('--watch', 'keep syncing until stopped')
    .option('--quiet <seconds>', 'with --watch: how long edits must pause', seconds)
    .option('--poll <seconds>', 'with --watch: how often to ask the remote', seconds)
    .action(async ({ watch, quiet, poll, unattended, ...answers }: SyncFlags) => {
      if (watch && Object.keys(answers).length > 0)
        throw new CairnError('usage', '--accept, --put-back and --remake answer once, so they cannot go with --watch.');
      await session.openToMend();
      if (watch) return watchUntilStopped(session, { quietSeconds: quiet, pollSeconds: poll });
      if (quiet !== undefined || poll !== undefined)
        throw new CairnError('usage', '--quiet and --poll go with --watch.');
      const report = await session.run('sync', { unattended, ...answers });
      session.answer(report, () => {
        const lines = describeSync(report);
        return lines.length > 0 || report.remote === null ? lines : [`Up to date with ${report.remote}.`];
      });
      if (report.remote === null) warn(NO_REMOTE);
      if (hasErrors(report.problems)) process.exitCode = 1;
    });
};

export const EVERYDAY: Register[] = [search, show, newNote, remember, importCommand, sync, serve];
