import type { Command } from 'commander';
import { clip, plural } from '../../../core/text/lines.js';
import type * as feature from '../../../features/memory/index.js';
import { addCommand, addReadingCommand, type Register, textOf, wholeNumber } from '../command.js';
import type { Session } from '../session.js';
import { columns, inert, markdownLines, paint, warn } from '../terminal.js';
import { describeFact } from './facts.js';

function orSay(lines: string[], message: string): string[] {
  if (lines.length === 0) warn(message);
  return lines;
}

export const memory: Register = (program, session) => {
  const group = addReadingCommand(program, {
    usage: 'memory [when]',
    summary: 'show daily notes, and what is remembered',
    examples: ['cairn memory            # also: today, yesterday, week, 2025-03-01', 'cairn memory longterm'],
  }).action(async (when: string | undefined, options: { refresh: boolean }) => {
    session.answer(await session.run('daily', { when, ...options }), ({ notes }) =>
      orSay(
        notes.flatMap(({ day, path, text }, at) => [
          ...(at > 0 ? [''] : []),
          `${paint.bold(day)}  ${paint.dim(inert(path))}`,
          '',
          ...markdownLines(text.split('\n')),
        ]),
        'There is no daily note for then. `cairn note TEXT` adds to today.',
      ),
    );
  });
  addViews(group, session);
  addChanges(group, session);
};

function addViews(group: Command, session: Session): void {
  const view = (name: string, summary: string): Command =>
    addCommand(group, { usage: name, summary, examples: [`cairn memory ${name}`] });
  const refresh = (): { refresh: boolean } => group.opts();

  view('list', 'list the daily notes').action(async () => {
    const { notes } = await session.run('daily', { when: 'all', ...refresh() });
    const listed = notes.map(({ path, day, entries }) => ({ path, day, entries }));
    session.answer({ notes: listed }, () =>
      orSay(
        columns(listed.map(({ day, entries, path }) => [day, plural(entries, 'entry', 'entries'), path])),
        'There are no daily notes yet.',
      ),
    );
  });
  for (const [name, summary, operation] of [
    ['longterm', 'show MEMORY.md and the facts', 'longTerm'],
    ['profile', 'show USER.md and the facts about you', 'profile'],
  ] as const) {
    view(name, summary).action(async () => {
      session.answer(await session.run(operation, refresh()), ({ path, text, facts }) =>
        orSay(
          [
            ...(text ? [...markdownLines(text.split('\n')), ''] : []),
            ...(facts.length > 0 ? [paint.bold('# Facts'), '', ...facts.flatMap(describeFact)] : []),
          ],
          `Nothing yet. Write ${path}, or use \`cairn remember --category preference\`.`,
        ),
      );
    });
  }
  view('topics', 'list what you keep coming back to')
    .option('--limit <n>', 'topics at most', wholeNumber(1))
    .action(async (options: object) => {
      session.answer(await session.run('topics', { ...options, ...refresh() }), ({ topics }) =>
        orSay(
          columns(
            topics.map(({ name, kind, mentions, lastSeen }) => [
              name,
              kind,
              plural(mentions, 'mention'),
              `last ${lastSeen}`,
            ]),
          ),
          'No topics yet. They come from the tags, rooms and links of facts, daily notes and conversations.',
        ),
      );
    });
  view('projects', 'list projects, the latest first').action(async () => {
    session.answer(await session.run('projects', refresh()), ({ projects }) =>
      orSay(
        columns(
          projects.map((p) => [
            p.name,
            p.status,
            plural(p.sessions, 'session'),
            plural(p.facts, 'fact'),
            p.lastActive ?? '',
            p.note ?? '',
          ]),
        ),
        'No projects yet. `cairn import` brings in sessions.',
      ),
    );
  });
  view('errors', 'list recurring errors, and their fixes')
    .option('--limit <n>', 'errors at most', wholeNumber(1))
    .action(async (options: object) => {
      session.answer(await session.run('errors', { ...options, ...refresh() }), ({ errors }) =>
        orSay(errors.flatMap(describeError), 'No error has come up twice, or been fixed.'),
      );
    });
}

function describeError({ message, count, sessions, lastSeen, fixes }: feature.ErrorPattern): string[] {
  const seen =
    count > 0 ? [`  ${plural(count, 'time')} in ${plural(sessions.length, 'session')}, last on ${lastSeen}`] : [];
  const answers = fixes.filter(({ text }) => text !== message).map(({ text }) => `  Fix: ${inert(clip(text, 300))}`);
  return [paint.bold(inert(clip(message, 200))), ...seen.map(paint.dim), ...answers];
}

function addChanges(group: Command, session: Session): void {
  addCommand(group, {
    usage: 'working [text...]',
    summary: "show or add to a session's working memory",
    examples: ['cairn memory working "Ruled out the cache" --session abc123', 'cairn memory working --session abc123'],
  })
    .option('--session <id>', 'default: CAIRN_SESSION, else "default"')
    .option('--replace', 'put the text in place of all that is there')
    .action(async (words: string[], options: { replace?: boolean }) => {
      const text = words.length > 0 || options.replace ? await textOf(words) : undefined;
      session.answer(await session.run('workingMemory', { text, ...options }), (result) =>
        orSay(
          result.text === '' ? [] : [inert(result.text.trimEnd())],
          `The working memory of session ${result.session} is empty.`,
        ),
      );
    });
  addCommand(group, {
    usage: 'import [file]',
    summary: 'split a flat MEMORY.md into facts',
    examples: ['cairn memory import', 'cairn memory import ~/.chatcli/memory/MEMORY.md --dry-run'],
  })
    .option('--project <name>', 'the project that they hold for')
    .option('--dry-run', 'write nothing')
    .action(async (file: string | undefined, options: object) => {
      session.answer(
        await session.run('importMemory', { file, ...options }),
        ({ added, unchanged, facts, skipped, dryRun }) => {
          for (const { line, reason } of skipped) warn(`Skipped line ${line}: ${reason}`);
          return [
            ...facts.map(({ text }) => `+ ${inert(clip(text, 110))}`),
            `${dryRun ? 'Would add' : 'Added'} ${plural(added, 'fact')}; ${unchanged} known already. The file is unchanged.`,
          ];
        },
      );
    });
}
