import { localTime } from '../../../core/text/dates.js';
import { clip, plural } from '../../../core/text/lines.js';
import type * as feature from '../../../features/governance/approvals/index.js';
import { promptFor, requestLines } from '../approval-prompt.js';
import { addCommand, type Register, wholeNumber } from '../command.js';
import { columns, inert, paint } from '../terminal.js';

function describe(approval: feature.Approval): string[] {
  const { state, decision, ignored } = approval;
  const by = decision ? ` by ${decision.by} on ${decision.device}${decision.comment && `: ${decision.comment}`}` : '';
  return [
    ...requestLines(approval),
    inert(`  ${state}${by}`),
    ...ignored.map((line) => paint.yellow(inert(`  Ignored: ${line}`))),
  ];
}

export const approvals: Register = (program, session) => {
  const examples = [
    'cairn approvals list',
    'cairn approvals approve 3fa85f --session',
    'cairn approvals deny 3fa85f --comment "not on main"',
  ];
  const group = addCommand(program, { usage: 'approvals', summary: "decide agents' requests", examples });
  addCommand(group, { usage: 'list', summary: 'list the requests', examples })
    .option('--state <state>', 'pending (the default), approved, denied, timeout, cancelled or all')
    .option('--limit <n>', 'the newest so many (default: 50)', wholeNumber(1, 200))
    .action(async (options: object) => {
      session.answer(await session.run('approvals', options), ({ approvals: all }) =>
        all.length > 0
          ? columns(
              all.map(({ id, state, created, requester, payload }) => [
                id,
                state,
                localTime(created),
                requester,
                clip(payload.summary, 80),
              ]),
            )
          : ['There are none.'],
      );
    });
  addCommand(group, { usage: 'show <id>', summary: 'show a request in full', examples }).action(async (id: string) => {
    session.answer(await session.run('approval', { id }), describe);
  });
  for (const [name, state, lasting] of [
    ['approve', 'approved', '--always'],
    ['deny', 'denied', '--never'],
  ] as const) {
    const command = addCommand(group, {
      usage: `${name} <id>`,
      summary: `${name} a request, signed with this device's key`,
      examples,
    })
      .option(lasting, 'also add a rule for exactly this to policy.yaml')
      .option('--comment <text>', 'the agent is told this');
    if (name === 'approve') command.option('--session', 'also the same again in that session, for an hour');
    command.action(async (id: string, options: object) => {
      session.answer(await session.run('decide', { id, state, ...options }), describe);
    });
  }
  addCommand(group, { usage: 'review', summary: 'be asked about each pending request in turn', examples }).action(
    async () => {
      const { decisionFor } = await import('../../../features/governance/approvals/index.js');
      const decided = [] as feature.Approval[];
      for (const request of process.stdin.isTTY ? (await session.run('approvals', {})).approvals.reverse() : []) {
        const choice = await promptFor(request);
        if (!choice) break;
        decided.push(await session.run('decide', { id: request.id, ...decisionFor(choice) }));
      }
      session.answer({ approvals: decided }, () => [
        process.stdin.isTTY ? `Decided: ${decided.length}.` : 'This needs a terminal. Use `approve` or `deny`.',
      ]);
    },
  );
  addCommand(group, { usage: 'wait <id>', summary: 'wait for the decision; exits 0 if it is approved', examples })
    .option('--timeout <duration>', 'give up after this long')
    .option('--sync', 'sync every five seconds meanwhile')
    .action(async (id: string, options: object) => {
      const approval = await session.run('waitForApproval', { id, ...options });
      if (approval.state !== 'approved') process.exitCode = 1;
      session.answer(approval, describe);
    });
  addCommand(group, { usage: 'cancel <id>', summary: 'withdraw a request of this device', examples }).action(
    async (id: string) => {
      session.answer(await session.run('cancelApproval', { id }), describe);
    },
  );
  addCommand(group, {
    usage: 'revoke [id]',
    summary: 'end a grant for a session, or without an id all of them',
    examples,
  }).action(async (id: string | undefined) => {
    session.answer(await session.run('revokeGrants', { id }), ({ revoked }) => [
      `Revoked ${plural(revoked, 'grant')}.`,
    ]);
  });
  for (const [usage, summary] of [
    ['devices', 'list the devices that can decide'],
    ['enrol', "publish this device's key, for the others to trust"],
  ] as const) {
    addCommand(group, { usage, summary, examples }).action(async () => {
      session.answer(await session.run('devices', { enrol: usage === 'enrol' }), ({ devices }) =>
        columns(devices.map(({ name, fingerprint, status }) => [name, fingerprint, status])),
      );
    });
  }
};
