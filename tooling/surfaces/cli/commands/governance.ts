// The commands under "Governance" in `cairn --help`. A long one has a file of its own.
import { plural } from '../../../core/text/lines.js';
import type { TrustItem } from '../../../features/device/trust/index.js';
import { addCommand, type Register } from '../command.js';
import { columns, confirm, diffLines, inert, paint, warn } from '../terminal.js';
import { approvals } from './approvals.js';
import { ack, notify } from './notify.js';
import { audit, policy } from './policy.js';

interface Options {
  dryRun?: boolean;
  revoke?: boolean;
  yes?: boolean;
}

const trust: Register = (program, session) => {
  addCommand(program, {
    usage: 'trust [ids...]',
    summary: 'review and accept what arrived by sync and could act on this device',
    examples: ['cairn trust', 'cairn trust --dry-run', 'cairn trust model:chat --revoke'],
  })
    .option('--dry-run', 'only show what waits')
    .option('--revoke', 'take trust away')
    .option('--yes', 'do not ask')
    .action(async (ids: string[], { yes, ...options }: Options) => {
      let chosen = ids;
      const asks = process.stdin.isTTY && !yes && !options.dryRun && !options.revoke;
      if (asks) {
        chosen = [];
        const waiting = (await session.run('trust', { ids, dryRun: true })).items.filter(
          ({ status }) => status !== 'trusted',
        );
        for (const item of waiting) {
          process.stderr.write(`${describeItem(item).join('\n')}\n`);
          if (await confirm(`Trust ${inert(item.id)} on this device?`)) chosen.push(`${item.id}@${item.hash}`);
        }
      }
      const report = await session.run('trust', {
        ids: chosen,
        ...options,
        dryRun: options.dryRun || (asks && chosen.length === 0),
      });
      session.answer(report, ({ items, accepted, revoked }) => {
        if (options.revoke) return [inert(`No longer trusted: ${revoked.join(', ') || 'nothing was'}.`)];
        const waiting = items.filter(({ status }) => status !== 'trusted');
        const outcome =
          accepted.length > 0
            ? `Trusted on this device: ${accepted.join(', ')}.`
            : waiting.length > 0
              ? `${plural(waiting.length, 'item waits', 'items wait')} for \`cairn trust\`.`
              : 'Nothing waits for trust.';
        return [
          ...(asks ? [] : waiting.flatMap(describeItem)),
          ...(options.dryRun
            ? items.filter(({ status }) => status === 'trusted').map(({ id }) => paint.dim(`${inert(id)} is trusted`))
            : []),
          inert(outcome),
        ];
      });
    });
};

function describeItem({ id, status, diff }: TrustItem): string[] {
  return [`${paint.bold(inert(id))} is ${status}:`, ...diffLines(diff), ''];
}

const token: Register = (program, session) => {
  const examples = ['cairn token new editor --role reader', 'cairn token list', 'cairn token revoke editor'];
  const group = addCommand(program, { usage: 'token', summary: 'manage the bearer tokens of `cairn serve`', examples });
  addCommand(group, { usage: 'new <name>', summary: 'make a token, and print it once', examples })
    .option('--role <role>', 'reader, agent (the default) or admin')
    .option('--room <room>', 'open only this room')
    .action(async (name: string, options: object) => {
      session.answer(await session.run('createToken', { name, ...options }), (made) => {
        warn('Keep this token now: only its hash is stored.');
        return [made.token];
      });
    });
  addCommand(group, { usage: 'list', summary: 'list the tokens', examples }).action(async () => {
    session.answer(await session.run('tokens', {}), ({ tokens }) =>
      tokens.length > 0
        ? columns(tokens.map(({ name, role, room = '', created }) => [name, role, created.slice(0, 10), room]))
        : ['There are no tokens.'],
    );
  });
  addCommand(group, { usage: 'revoke <name>', summary: 'revoke a token', examples }).action(async (name: string) => {
    session.answer(await session.run('revokeToken', { name }), ({ revoked }) => [`Revoked ${revoked}.`]);
  });
};

export const GOVERNANCE: Register[] = [approvals, policy, trust, audit, notify, ack, token];
