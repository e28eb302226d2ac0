import { plural } from '../../../core/text/lines.js';
import type { TrustItem } from '../../../features/device/trust/index.js';
import { addCommand, type Register } from '../command.js';
import { confirm, diffLines, inert, paint } from '../terminal.js';

interface Options {
  dryRun?: boolean;
  revoke?: boolean;
  yes?: boolean;
}

export const trust: Register = (program, session) => {
  addCommand(program, {
    usage: 'trust [ids...]',
    summary: 'review and accept what arrived by sync and could act on this device',
    examples: ['cairn trust', 'cairn trust --dry-run', 'cairn trust model:chat --revoke'],
  })
    .option('--dry-run', 'only show what waits')
    .option('--revoke', 'take trust away')
    .option('--yes', 'do not ask')
    .action(async (ids: string[], { yes, ...options }: Options) => {
      const { reviewTrust } = await import('../../../features/device/trust/index.js');
      const vault = await session.vault();
      let chosen = ids;
      const asks = process.stdin.isTTY && !yes && !options.dryRun && !options.revoke;
      if (asks) {
        chosen = [];
        const waiting = (await reviewTrust(vault, { ids, dryRun: true })).items.filter(
          ({ status }) => status !== 'trusted',
        );
        for (const item of waiting) {
          process.stderr.write(`${describeItem(item).join('\n')}\n`);
          if (await confirm(`Trust ${inert(item.id)} on this device?`)) chosen.push(`${item.id}@${item.hash}`);
        }
      }
      const report = await reviewTrust(vault, {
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
