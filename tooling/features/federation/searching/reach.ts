// Whether and how another vault may be used.

import fs from 'node:fs';
import { isRecent } from '../../../core/clock.js';
import { CairnError } from '../../../core/errors.js';
import { splitVault } from '../../../core/note/link.js';
import { startDetached } from '../../../core/processes.js';
import { otherVaultNames } from '../../../core/settings/settings.js';
import { type Member, membersOf, places, SELF } from '../../../core/vault/members.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { loadVault, type Vault } from '../../../core/vault/vault.js';

export const FRESH_MS = 5 * 60_000;

/** Why it cannot be used so, if there is a reason. */
export function unavailableReason(
  { name, trusted, capabilities, folder, url }: Member,
  wanted: 'read' | 'write',
): string | undefined {
  if (!trusted) return 'it waits for `cairn trust`';
  if (!capabilities.includes(wanted)) return `it was added without the capability to ${wanted}`;
  if (!folder)
    return url
      ? 'it is not cloned yet; run `cairn vault sync`'
      : `this device does not know where it is; run \`cairn vault add ${name} DIR\``;
  return undefined;
}

export function requireMember(root: DiskPath, name: string, wanted: 'read' | 'write'): Member & { folder: DiskPath } {
  const member = membersOf(root).find((one) => one.name === name);
  if (!member) throw new CairnError('not-found', `There is no vault ${name}. \`cairn vault list\` names them.`);
  const obstacle = unavailableReason(member, wanted);
  if (obstacle || !member.folder) throw new CairnError('blocked', `The vault ${name} cannot be used: ${obstacle}.`);
  return { ...member, folder: member.folder };
}

export async function inVaultAt<T>(folder: string, work: (other: Vault) => Promise<T>): Promise<T> {
  if (!fs.existsSync(folder))
    throw new CairnError('not-found', `There is no folder ${folder}. If it has moved, add the vault again.`);
  const other = loadVault(folder);
  return work(other).finally(() => other.index.close());
}

/** Null for a name with no vault of this one's before its colon. */
export function namedVault(vault: Vault, reference: string): { vault: string; rest: string } | null {
  const split = splitVault(reference);
  const settings = vault.settings();
  return split && settings.vaults && [SELF, ...otherVaultNames(settings)].includes(split.vault) ? split : null;
}

/** Where no server keeps the clones fresh, their use does, without making anyone wait. */
export function refreshSoon(root: DiskPath, members: readonly Member[], isForced = false): void {
  for (const { name } of members.filter(({ trusted }) => trusted)) {
    const place = places(root).get(name);
    if (!place?.isClone || (!isForced && isRecent(place.fetched, FRESH_MS))) continue;
    places(root).set(name, { ...place, fetched: Date.now() });
    startDetached(root, ['vault', 'sync', name], () => {});
  }
}
