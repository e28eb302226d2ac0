import { Option } from 'commander';
import { sleep } from '../../../core/processes.js';
import { plural } from '../../../core/text/lines.js';
import type * as feature from '../../../features/governance/notifications/index.js';
import { addCommand, type Register, repeated } from '../command.js';
import { columns, inert } from '../terminal.js';

function describe({ channels, alerts, warnings }: feature.NotifyStatus): string[] {
  if (channels.length === 0) return ['No channel is set.'];
  return [
    ...warnings.map(inert),
    ...columns(
      channels.map(({ name, type, trusted, queued, problem = '' }) => [
        name,
        type,
        trusted ? `${queued} queued` : 'waits for `cairn trust`',
        problem,
      ]),
    ),
    ...columns(
      alerts.map(({ id, severity, title, escalates }) => [
        id,
        severity,
        title,
        escalates ? 'escalates until `cairn ack`' : 'open, and does not escalate',
      ]),
    ),
  ];
}

export const notify: Register = (program, session) => {
  const examples = [
    'cairn notify add team slack --url-env SLACK_WEBHOOK   # or teams, discord',
    'cairn notify add pager pagerduty --key-env PAGERDUTY_KEY   # or opsgenie',
    'cairn notify add phone telegram --key-env BOT_TOKEN --chat 12345',
    'cairn notify add hook webhook --url https://example.com/in --key-env HOOK_SECRET',
    'cairn notify add mail smtp --host mail.example.com --from me@example.com --to me@example.com --key-env MAIL_PASSWORD',
    'cairn notify test',
  ];
  const group = addCommand(program, {
    usage: 'notify',
    summary: 'be told of approvals, denials, conflicts and jobs',
    examples,
  });
  addCommand(group, { usage: 'add <name> <type>', summary: 'add a channel, or replace one', examples })
    .option('--url-env <name>', 'the environment variable that holds the webhook address')
    .option('--key-env <name>', 'the environment variable that holds the key or password')
    .option('--url <url>', "a webhook's address, or another base for a service's API")
    .option('--chat <id>', 'Telegram: the chat')
    .option('--host <host>', 'SMTP: the server')
    .option('--port <n>', 'SMTP: its port (default: 587)', Number)
    .option('--user <name>', 'SMTP: the login (default: the sender)')
    .option('--from <address>', 'SMTP: the sender')
    .option('--to <address>', 'SMTP: a recipient', repeated)
    .option('--ca-file <file>', 'SMTP: the certificate of a private authority')
    .action(async (name: string, type: string, options: object) => {
      session.answer(
        await session.run('addChannel', {
          name,
          type,
          ...options,
        }),
        describe,
      );
    });
  addCommand(group, { usage: 'test [channels...]', summary: 'send one now', examples })
    .option('--message <text>', 'what it says')
    .action(async (names: string[], options: object) => {
      const report = await session.run('testChannels', { names, ...options });
      if (report.results.some(({ sent }) => !sent)) process.exitCode = 1;
      session.answer(report, ({ results }) =>
        columns(results.map(({ channel, problem }) => [channel, problem ?? 'sent'])),
      );
    });
  addCommand(group, { usage: 'status', summary: 'show the channels, the outbox and the open alerts', examples }).action(
    async () => {
      session.answer(await session.run('notifyStatus', {}), describe);
    },
  );
  addCommand(group, { usage: 'flush', summary: 'send what is due', examples })
    .option('--wait <duration>', 'stay for what comes due within this time')
    .addOption(new Option('--after <ms>').hideHelp())
    .action(async ({ wait, after = '0' }: { wait?: string; after?: string }) => {
      await sleep(Number(after));
      session.answer(await session.run('flushOutbox', { wait }), describe);
    });
};

export const ack: Register = (program, session) => {
  addCommand(program, {
    usage: 'ack [ids...]',
    summary: 'stop an alert from escalating; with no id, all',
    examples: ['cairn ack', 'cairn ack 9f86d081'],
  }).action(async (ids: string[]) => {
    session.answer(await session.run('acknowledge', { ids }), ({ acknowledged }) => [
      `Acknowledged ${plural(acknowledged.length, 'alert')}.`,
    ]);
  });
};
