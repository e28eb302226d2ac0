import type { Command } from 'commander';
import { clip } from '../../../core/text/lines.js';
import { diskPath } from '../../../core/vault/paths.js';
import { addCommand, type Register, textOf } from '../command.js';
import type { Session } from '../session.js';
import { columns, inert, markdownLines, warn } from '../terminal.js';
import { addForking, clientsText, describeHead, describeList } from './definitions.js';
import { updateClients } from './install.js';
import { addImporting } from './skill-import.js';

export const skill: Register = (program, session) => {
  const group = addCommand(program, {
    usage: 'skill',
    summary: 'write, import and assign skills',
    examples: ['cairn skill list', 'cairn skill import ./pdf-tools && cairn skill assign pdf-tools'],
  });
  addReading(group, session);
  addAuthoring(group, session);
  addImporting(group, session);
  addForking(group, session, 'skill', 'cairn');
};

function addReading(group: Command, session: Session): void {
  addCommand(group, { usage: 'list', summary: 'list the skills', examples: ['cairn skill list'] })
    .option('--category <name>', 'of this category')
    .action(async (options: object) =>
      session.answer(await session.run('skills', options), ({ skills }) => describeList(skills)),
    );
  addCommand(group, {
    usage: 'show <name> [file]',
    summary: 'print a skill, or one of its files',
    examples: ['cairn skill show cairn'],
  }).action(async (name: string, file?: string) => {
    session.answer(await session.run('skill', { name, file }), (shown) => {
      const { source, files, trusted, body } = shown;
      const facts = {
        Source: [source?.source, source?.commit?.slice(0, 10), source?.license].filter(Boolean).join(', '),
        Files: files.join(', '),
        Scripts: trusted ? '' : 'not trusted on this device; do not run them',
      };
      return file
        ? [inert(body.trimEnd())]
        : [...describeHead({ ...shown, kind: 'skill' }, facts), '', ...markdownLines(body.trim().split('\n'))];
    });
  });
  addCommand(group, {
    usage: 'search <words...>',
    summary: 'find skills, here and in the taps',
    examples: ['cairn skill search postgres'],
  })
    .option('--no-taps', 'only what is here')
    .option('--refresh', 'fetch the taps now')
    .action(async (words: string[], options: object) => {
      session.answer(
        await session.run('searchSkills', { query: words.join(' '), ...options }),
        ({ skills, warnings }) => {
          for (const line of [...warnings, ...(skills.length === 0 ? ['No skill matches.'] : [])]) warn(line);
          return columns(
            skills.map(({ name, origin, path, description }) => [
              origin.startsWith('tap:') ? path : name,
              origin,
              clip(description, 80),
            ]),
          );
        },
      );
    });
}

function addAuthoring(group: Command, session: Session): void {
  const printPath = async (made: { path: string; warnings?: string[] }): Promise<void> => {
    const { root } = await session.vault();
    for (const warning of made.warnings ?? []) warn(warning);
    session.answer(made, ({ path }) => [inert(diskPath(root, path))]);
  };
  addCommand(group, {
    usage: 'init <name>',
    summary: 'start a skill and print its path',
    examples: ['$EDITOR "$(cairn skill init release-notes)"'],
  })
    .option('--description <text>', 'what it does, and when to use it')
    .option('--category <name>', 'its category')
    .action(async (name: string, options: object) => printPath(await session.run('initSkill', { name, ...options })));
  addCommand(group, {
    usage: 'create <name> <prompt...>',
    summary: 'have the chat model draft a skill',
    examples: ['cairn skill create release-notes "Write them from the merged pull requests"'],
  })
    .option('--category <name>', 'its category')
    .action(async (name: string, words: string[], options: object) =>
      printPath(
        await session.run('createSkill', {
          name,
          prompt: await textOf(words),
          ...options,
        }),
      ),
    );
  addCommand(group, {
    usage: 'export <name>',
    summary: 'copy a skill into a folder',
    examples: ['cairn skill export cairn --out ~/Desktop'],
  })
    .option('--out <dir>', 'default: the working folder')
    .action(async (name: string, options: object) =>
      session.answer(await session.run('exportSkill', { name, ...options }), ({ out }) => [inert(out)]),
    );
  addCommand(group, {
    usage: 'delete <name>',
    summary: 'move a skill to the archive',
    examples: ['cairn skill delete release-notes'],
  }).action(async (name: string) => {
    session.answer(await session.run('deleteSkill', { name }), ({ archived, agents }) => [
      `Moved to ${inert(archived)}.`,
      ...(agents.length > 0 ? [`These agents still name it: ${agents.join(', ')}.`] : []),
    ]);
    await updateClients(session);
  });
  for (const [verb, operation, summary] of [
    ['assign', 'assignSkill', 'give a skill to clients or agents; by default to every client'],
    ['unassign', 'unassignSkill', 'take it away again'],
  ] as const) {
    addCommand(group, {
      usage: `${verb} <name> [to...]`,
      summary,
      examples: [`cairn skill ${verb} cairn`, `cairn skill ${verb} release-notes codex my-agent`],
    }).action(async (name: string, to: string[]) => {
      const result = await session.run(operation, { name, to });
      session.answer(result, ({ clients, agents }) => [
        inert(
          `${result.name} is assigned to ${[clientsText(clients), ...agents].filter(Boolean).join(', ') || 'nothing'}.`,
        ),
      ]);
      await updateClients(session, result.clients.length > 0);
    });
  }
}
