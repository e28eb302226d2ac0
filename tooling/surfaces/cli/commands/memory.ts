// The commands under "Memory" in `cairn --help`. A long one has a file of its own.

import { grouped, plural } from '../../../core/text/lines.js';
import type { Context } from '../../../features/memory/context/index.js';
import type { DistillReport } from '../../../features/memory/distill/index.js';
import { addCommand, addReadingCommand, type Register, textOf, wholeNumber } from '../command.js';
import { columns, inert, paint, warn } from '../terminal.js';
import { facts, forget } from './facts.js';
import { memory } from './memory-views.js';
import { review } from './review.js';
import { locus, room } from './room.js';

const note: Register = (program, session) => {
  addCommand(program, {
    usage: 'note <text...>',
    summary: "add a timed entry to today's note",
    examples: ['cairn note "Moved the backups to the new disk"', 'git log -1 --format=%B | cairn note -'],
  }).action(async (words: string[]) => {
    session.answer(await session.run('note', { text: await textOf(words) }), ({ path, time }) => [
      `Added to ${path} at ${time}.`,
    ]);
  });
};

const context: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'context [query...]',
    summary: 'print what an agent should know, within a budget',
    examples: ['cairn context', 'cairn context why did we drop redis --budget 4000'],
  })
    .option('--budget <bytes>', 'bytes at most (default: 8000)', wholeNumber(0))
    .option('--project <name or dir>', 'default: the working folder')
    .option('--room <room>', "default: that of the project's note")
    .option('--session <id>', 'whose working memory to include')
    .option('--all', 'take passages from the other vaults too')
    .option('--no-model', "do without the vault's models")
    .option('--explain', 'say why each piece is there')
    .action(async (words: string[], options: object) => {
      const built = await session.run('context', { query: words.join(' '), ...options });
      // Printed as it is, so that the output too is within the budget.
      if (session.options.json) return session.answer(built, () => []);
      process.stdout.write(process.stdout.isTTY ? inert(built.text) : built.text);
      warn([...(built.warnings ?? []), '', ...describeReasons(built), ...describeSizes(built)].join('\n'));
    });
};

function describeReasons({ reasons }: Context): string[] {
  return reasons ? [...columns(reasons.map(({ section, why, source }) => [section, why, source])), ''] : [];
}

function describeSizes({ sections, bytes, tokens, budget }: Context): string[] {
  const number = (value: number): string => grouped(value).padStart(6);
  const rows = sections
    .filter((section) => section.bytes > 0 || section.omitted > 0)
    .map(({ name, tokens: own, bytes: size, cut, omitted }) => [
      name,
      `${number(own)} tokens`,
      `${number(size)} bytes`,
      [cut.length > 0 && `${cut.length} cut`, omitted > 0 && `${omitted} left out`].filter(Boolean).join(', '),
    ]);
  return columns([...rows, ['in all', `${number(tokens)} tokens`, `${number(bytes)} bytes`, `of ${grouped(budget)}`]]);
}

const LISTED = 40;

const distill: Register = (program, session) => {
  addCommand(program, {
    usage: 'distill [conversations...]',
    summary: 'turn new conversations into entries, facts and decisions',
    examples: ['cairn distill --dry-run', 'cairn distill --after 2025-06'],
  })
    .option('--after <date>', 'only conversations from this day on')
    .option('--limit <n>', 'conversations at most', wholeNumber(1))
    .option('--no-model', "do without the vault's chat model")
    .option('--dry-run', 'write nothing, and call no model')
    .action(async (notes: string[], options: object) => {
      session.answer(await session.run('distill', { notes, ...options }), describeDistilled);
    });
};

function describeDistilled({
  conversations,
  byModel,
  remaining,
  changes,
  skipped,
  warnings,
  candidates,
  byClient,
  dryRun,
}: DistillReport): string[] {
  for (const line of [...warnings, ...skipped.map(({ path, reason }) => `Skipped part of ${path}: ${reason}`)])
    warn(line);
  const unread = byClient?.waiting
    ? [
        `${plural(byClient.waiting, 'conversation waits', 'conversations wait')} for your coding agent to read. \`cairn model\` says why.`,
      ]
    : [];
  if (conversations === 0) return unread.length > 0 ? unread : ['No conversation has anything new.'];
  const learnt = changes.filter(({ kind }) => kind !== 'daily' && kind !== 'conversation');
  const days = changes.filter(({ kind }) => kind === 'daily').length;
  return [
    ...columns(learnt.slice(0, LISTED).map(({ kind, path }) => [kind, path])),
    ...(learnt.length > LISTED ? [paint.dim(`… and ${learnt.length - LISTED} more`)] : []),
    `Read ${plural(conversations, 'conversation')}${byModel > 0 ? ` (${byModel} with the model)` : ''}, and ${dryRun ? 'would write' : 'wrote'} to ${plural(days, 'daily note')} and ${plural(learnt.length, 'other note')}.`,
    ...(candidates > 0 ? [`${plural(candidates, 'more statement')} may be lasting. \`cairn review\` shows them.`] : []),
    ...unread,
    ...(remaining > 0 ? [`${remaining} more wait for the next run.`] : []),
  ];
}

const project: Register = (program, session) => {
  const list = async (): Promise<void> =>
    session.answer(await session.run('projects', group.opts()), ({ projects }) =>
      projects.length > 0
        ? columns(
            projects.map(({ name, ids, sessions, facts: count, lastActive }) => [
              name,
              ids.join(', ') || 'known by its name',
              plural(sessions, 'session'),
              plural(count, 'fact'),
              lastActive ?? '',
            ]),
          )
        : ['No projects yet. `cairn import` brings in sessions.'],
    );
  const group = addReadingCommand(program, {
    usage: 'project',
    summary: 'list projects, or join two',
    examples: ['cairn project', 'cairn project join shop example.org/me/old-shop'],
  }).action(list);
  addCommand(group, {
    usage: 'list',
    summary: 'list the projects, the latest first',
    examples: ['cairn project list'],
  }).action(list);
  addCommand(group, {
    usage: 'join <first> <second>',
    summary: 'make two projects one, each given by its name, id or folder',
    examples: ['cairn project join . example.org/me/old-shop'],
  }).action(async (first: string, second: string) =>
    session.answer(await session.run('joinProjects', { first, second }), ({ path, joined }) =>
      [`${joined.join(' and ')} now share their memory.`, `To undo that, remove \`joined\` from ${path}.`].map(inert),
    ),
  );
};

export const MEMORY: Register[] = [note, context, facts, forget, memory, room, locus, distill, review, project];
