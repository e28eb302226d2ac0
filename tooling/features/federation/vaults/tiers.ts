import { CairnError } from '../../../core/errors.js';
import type { Member } from '../../../core/vault/members.js';
import { type DiskPath, diskPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type Caller, passGate } from '../../governance/approvals/index.js';
import { type Action, judgeAction, OWN_SERVER } from '../../governance/permissions/index.js';

function reasonToAsk(name: string, tier: Member['tier'], overwrites: boolean, policyAsks: boolean): string | undefined {
  if (tier === 'critical') return `${name} is a critical vault`;
  if (tier === 'standard' && overwrites) return `it would overwrite or archive in ${name}`;
  return policyAsks ? `the policy of ${name} asks` : undefined;
}

/** An agent's write to another vault passes that vault's own rules, its tier, and this vault's gate. */
export async function requirePermissionIn(
  home: Vault,
  { name, tier, folder }: Member & { folder: DiskPath },
  write: Pick<Action, 'tool' | 'paths' | 'input'> & { overwrites: boolean },
  caller: Caller,
): Promise<void> {
  const { tool, input, paths = [], overwrites } = write;
  const theirs = judgeAction(folder, { tool, mcp: { server: OWN_SERVER, tool }, folder, paths, otherwise: 'allow' });
  if (theirs.action === 'deny') throw new CairnError('denied', `The policy of ${name} denies this (${theirs.rule}).`);
  const mustAsk = reasonToAsk(name, tier, overwrites, theirs.action === 'ask');
  await passGate(
    home,
    { tool, input, folder: home.root, paths: paths.map((path) => diskPath(folder, path)), otherwise: 'allow' },
    { ...caller, mustAsk, keepsInputLocal: true },
  );
}
