import { diskPath } from '../../../core/vault/paths.js';
import type * as feature from '../../../features/skills/agents/index.js';
import { addCommand, commaList, type Register, textOf } from '../command.js';
import { inert, markdownLines, warn } from '../terminal.js';
import { addRunning } from './agent-run.js';
import { addForking, clientsText, describeHead, describeList } from './definitions.js';
import { updateClients } from './install.js';

export const agent: Register = (program, session) => {
  const group = addCommand(program, {
    usage: 'agent',
    summary: 'write agents, give them skills, and run them',
    examples: ['cairn agent list', 'cairn agent show librarian --full'],
  });
  addCommand(group, { usage: 'list', summary: 'list the agents', examples: ['cairn agent list'] }).action(async () =>
    session.answer(await session.run('agents', {}), ({ agents }) => describeList(agents)),
  );
  addCommand(group, {
    usage: 'show <name>',
    summary: 'print an agent',
    examples: ['cairn agent show librarian --full'],
  })
    .option('--full', 'the composed prompt: role, personality, skills, plugins, reminder')
    .action(async (name: string, options: object) =>
      session.answer(await session.run('agent', { name, ...options }), describeAgent),
    );
  addCommand(group, {
    usage: 'new <name>',
    summary: 'create an agent and print its path',
    examples: ['cairn agent new reviewer --description "Reviews a diff" --tools Read,Grep,Bash'],
  })
    .option('--description <text>', 'what it does, and when to use it')
    .option('--tools <list>', 'with commas; without any it only reads', commaList)
    .option('--skills <list>', 'with commas', commaList)
    .option('--plugins <list>', 'with commas', commaList)
    .option('--model <name>', 'the model that it prefers')
    .option('--body <text>', 'its personality, or - to read standard input')
    .action(async (name: string, { body, ...options }: { body?: string }) => {
      const vault = await session.vault();
      session.answer(
        await session.run('createAgent', { name, body: body && (await textOf([body])), ...options }),
        ({ path }) => [inert(diskPath(vault.root, path))],
      );
    });
  for (const [verb, operation, summary] of [
    ['attach', 'attachAgent', 'give an agent skills, or give it to clients; by default to every client'],
    ['detach', 'detachAgent', 'undo `attach`'],
  ] as const) {
    addCommand(group, {
      usage: `${verb} <name> [skills-or-clients...]`,
      summary,
      examples: [`cairn agent ${verb} reviewer`, `cairn agent ${verb} reviewer clean-code codex`],
    }).action(async (name: string, targets: string[]) => {
      const result = await session.run(operation, { name, targets });
      session.answer(result, ({ id, skills, assigned }) => [
        `${id} has ${skills.join(', ') || 'no skills'}, and is assigned to ${clientsText(assigned) || 'no client'}.`,
      ]);
      await updateClients(session, result.assigned.length > 0);
    });
  }
  addRunning(group, session);
  addForking(group, session, 'agent', 'librarian');
};

function describeAgent(shown: feature.ShownAgent): string[] {
  const { prompt, tools, readOnly, skills, plugins, model, body, warnings } = shown;
  if (prompt !== undefined) {
    for (const warning of warnings) warn(`${shown.id}: ${warning}`);
    return markdownLines(prompt.trimEnd().split('\n'));
  }
  const facts = {
    Tools: (tools.join(', ') || 'none') + (readOnly ? ' (read-only)' : ''),
    Skills: skills.join(', '),
    Plugins: plugins.join(', '),
    Model: model ?? '',
  };
  return [...describeHead({ ...shown, kind: 'agent' }, facts), '', ...markdownLines(body.trim().split('\n'))];
}
