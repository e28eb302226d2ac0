import type { Command } from 'commander';
import { localTime } from '../../../core/text/dates.js';
import { plural } from '../../../core/text/lines.js';
import type * as feature from '../../../features/governance/permissions/index.js';
import { addCommand, type Register, wholeNumber } from '../command.js';
import { columns, inert, paint } from '../terminal.js';

const load = (): Promise<typeof feature> => import('../../../features/governance/permissions/index.js');
const COLOURS = { allow: paint.green, ask: paint.yellow, deny: paint.red };

const withSubject = (command: Command): Command =>
  command
    .option('--shell <command>', 'a shell command')
    .option('--tool <name>', 'a tool')
    .option('--path <path>', 'a file or folder')
    .option('--access <kind>', 'read or write');

export const policy: Register = (program, session) => {
  const examples = [
    'cairn policy test --shell "git status && npm test"',
    'cairn policy add allow --shell "npm test"',
    'cairn policy add deny --path ~/taxes',
  ];
  const group = addCommand(program, { usage: 'policy', summary: 'say what agents may do', examples });
  withSubject(addCommand(group, { usage: 'test', summary: 'explain a verdict; nothing is run', examples })).action(
    async (options: object) => {
      session.answer(await session.run('testPolicy', options), ({ action, rule, parts }) => [
        `${COLOURS[action](paint.bold(action))}  ${inert(rule)}`,
        ...(parts.length > 1
          ? columns(parts.map((part) => [`  ${part.action}`, part.subject ?? '', part.rule])).map(paint.dim)
          : []),
      ]);
    },
  );
  addCommand(group, { usage: 'list', summary: 'list the rules that hold here', examples }).action(async () => {
    const { describeRule } = await load();
    session.answer(await session.run('rules', {}), ({ rules, fault }) => [
      ...columns(
        rules.map(({ action, active, ...rule }) => [
          action,
          describeRule(rule),
          active ? '' : 'waits for `cairn trust`',
        ]),
      ),
      ...(fault ? [paint.red(inert(fault))] : rules.length === 0 ? ['There are no rules but the built-in ones.'] : []),
    ]);
  });
  withSubject(
    addCommand(group, { usage: 'add <action>', summary: 'add a rule that says allow, ask or deny', examples }),
  ).action(async (action: feature.Answer, rule: feature.Rule) => {
    const { describeRule } = await load();
    session.answer(await session.run('addRule', { action, rule }), () => [
      inert(`Added to policy.yaml: ${action} ${describeRule(rule)}`),
    ]);
  });
  addCommand(group, { usage: 'suggest', summary: 'propose rules from your past decisions', examples }).action(
    async () => {
      const { describeRule } = await load();
      session.answer(await session.run('suggestRules', {}), ({ suggestions }) =>
        suggestions.length > 0
          ? columns(
              suggestions.map(({ id, action, rule, times }) => [
                id,
                action,
                describeRule(rule),
                `decided so ${times} times`,
              ]),
            )
          : ['There is nothing to suggest yet.'],
      );
    },
  );
  addCommand(group, { usage: 'accept <ids...>', summary: 'make suggestions into rules', examples }).action(
    async (ids: string[]) => {
      session.answer(await session.run('acceptSuggestions', { ids }), ({ accepted }) => [
        `Added ${plural(accepted.length, 'rule')} to policy.yaml.`,
      ]);
    },
  );
  addCommand(group, {
    usage: 'reset',
    summary: "forget past decisions, and reset the classifier's breaker",
    examples,
  }).action(async () => {
    session.answer(await session.run('resetLearning', {}), () => [
      'Past decisions are forgotten. The rules are as they were.',
    ]);
  });
};

export const audit: Register = (program, session) => {
  addCommand(program, {
    usage: 'audit',
    summary: 'read what was allowed, denied and run on this device',
    examples: ['cairn audit --outcome deny --since yesterday'],
  })
    .option('--kind <kind>', 'verdict, approval, job, agent, notification, policy or trust')
    .option('--outcome <outcome>', 'such as deny or approved')
    .option('--since <date>', 'from this day on')
    .option('--limit <n>', 'the last so many (default: 50)', wholeNumber(1))
    .action(async (options: object) => {
      session.answer(await session.run('audit', options), ({ entries }) =>
        entries.length > 0
          ? columns(
              entries.map(({ time, kind, outcome, actor, subject, detail }) => [
                localTime(time),
                kind,
                outcome,
                actor,
                subject,
                detail,
              ]),
            )
          : ['Nothing is recorded.'],
      );
    });
};
