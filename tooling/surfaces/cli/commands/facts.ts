import { clip } from '../../../core/text/lines.js';
import { isRunByPerson } from '../../../core/vault/person.js';
import type { Fact } from '../../../features/memory/index.js';
import { addCommand, addReadingCommand, type Register, repeated, textOf } from '../command.js';
import { inert, paint, warn } from '../terminal.js';

export const remember: Register = (program, session) => {
  addCommand(program, {
    usage: 'remember <text...>',
    summary: 'store a fact',
    examples: [
      'cairn remember "I prefer pnpm" --category preference',
      'cairn remember "Billing runs on Postgres 17" --project billing --supersedes "Postgres 15"',
    ],
  })
    .option('--category <name>', 'such as rule, preference, profile, architecture, pattern, gotcha or error')
    .option('--tag <tag>', 'a tag; repeat for more', repeated)
    .option('--source <text>', 'where it was learnt')
    .option('--project <name>', 'the project that it holds for (default: this one, unless it is about you)')
    .option('--everywhere', 'it holds in every project')
    .option('--quote <words>', "for an agent: the person's own words")
    .option('--room <room>', 'the room that it joins')
    .option('--pin', 'never let it decay')
    .option('--no-pin', 'take the pin off')
    .option('--supersedes <fact>', 'the fact or decision that it replaces: its path, or words from it')
    .option('--date <date>', 'since when it holds (default: today)')
    .action(async (words: string[], options: object) => {
      const input = { text: await textOf(words), ...options };
      session.answer(
        await session.run('remember', input, { isPerson: isRunByPerson(), folder: process.cwd() }),
        ({ path, added, projects, isPersons, superseded = [], similar = [] }) =>
          [
            `${added ? 'Remembered' : 'Already known'}: ${path}`,
            `It holds ${projects.length > 0 ? `in ${projects.join(', ')}` : 'everywhere'}${isPersons ? ', as your own rule' : ''}.`,
            ...superseded.map((old) => `It replaces ${old}`),
            ...similar.map(
              (other) => `Similar: "${clip(other.text, 100)}". To replace that, repeat with --supersedes ${other.path}`,
            ),
          ].map(inert),
      );
    });
};

export function describeFact({
  text,
  category,
  projects,
  tags,
  pinned,
  strength,
  created,
  until,
  supersededBy,
  path,
}: Fact): string[] {
  const period = until ? `${created} to ${until}, ${supersededBy ? 'superseded' : 'forgotten'}` : `since ${created}`;
  const labels = [
    category,
    ...projects,
    ...tags.map((tag) => `#${tag}`),
    period,
    until ? '' : pinned ? 'pinned' : `strength ${strength.toFixed(2)}`,
  ];
  return [inert(clip(text, 300)), paint.dim(inert(`  ${labels.filter(Boolean).join(' · ')}\n  ${path}`))];
}

export const facts: Register = (program, session) => {
  addReadingCommand(program, {
    usage: 'facts [query...]',
    summary: 'list facts, now or on an earlier day',
    examples: ['cairn facts --category preference', 'cairn facts database --at 2025-06-01'],
  })
    .option('--at <date>', 'what was believed at the end of that day')
    .option('--all', 'superseded and forgotten facts too')
    .option('--category <name>', 'of this category')
    .option('--project <name>', 'of this project')
    .option('--tag <tag>', 'with this tag')
    .option('--room <room>', 'in this room')
    .action(async (words: string[], options: object) => {
      session.answer(await session.run('facts', { query: words.join(' '), ...options }), (list) => {
        if (list.facts.length === 0) warn('No fact matches. `cairn remember` stores one.');
        return list.facts.flatMap(describeFact);
      });
    });
};

export const forget: Register = (program, session) => {
  addCommand(program, {
    usage: 'forget <fact...>',
    summary: 'archive a fact or a decision',
    examples: ['cairn forget "prefer pnpm"', 'cairn forget facts/i-prefer-pnpm-5e0c2a41.md'],
  }).action(async (words: string[]) => {
    session.answer(
      await session.run('forget', { fact: words.join(' ') }, { folder: process.cwd() }),
      ({ text, archived }) => [`Forgot "${clip(text, 100)}"`, `It is kept at ${archived}`].map(inert),
    );
  });
};
