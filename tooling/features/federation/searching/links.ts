import { LinkGraph } from '../../../core/index/link-graph.js';
import type { Vault } from '../../../core/vault/vault.js';
import { askPeer } from './peers.js';
import { namedVault, requireMember } from './reach.js';

const LIMIT_MS = 5000;

export const resolveHere = (vault: Vault, targets: readonly string[]): Promise<(string | null)[]> =>
  vault.index.read((db) => targets.map((target) => new LinkGraph(db).resolve('', { kind: 'wiki', target })), {
    refresh: true,
  });

/** For the targets that name another vault. `path` is null when that has no such note, and absent when it cannot be asked. */
export async function resolveAcross(
  vault: Vault,
  targets: readonly string[],
): Promise<Map<string, { vault: string; path?: string | null }>> {
  const named = [...new Set(targets)].flatMap((target) =>
    [namedVault(vault, target) ?? []].flat().map((split) => ({ target, ...split })),
  );
  const each = [...new Set(named.map((link) => link.vault))].map(async (name) => {
    const own = named.filter((link) => link.vault === name);
    const ask = async (): Promise<(string | null)[]> =>
      askPeer(
        requireMember(vault.root, name, 'read').folder,
        'resolve',
        own.map(({ rest }) => rest),
        LIMIT_MS,
      );
    const paths = await ask().catch(() => undefined);
    return own.map(
      ({ target }, at) =>
        [target, { vault: name, ...(paths && { path: paths[at] ? `${name}:${paths[at]}` : null }) }] as const,
    );
  });
  return new Map((await Promise.all(each)).flat());
}
