import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { inVaultAt, namedVault, refreshSoon, requireMember } from '../../features/federation/searching/index.js';
import { requirePermissionIn } from '../../features/federation/vaults/index.js';
import type { Connection, Tool } from './tool.js';

type Input = Record<string, unknown>;

const seenElsewhere = new WeakMap<Connection['seen'], Map<string, Connection['seen']>>();

export const vaultField = z.string().optional().describe('Another vault, as search names it');

/** A token opens one vault, unless it is an admin's. */
export const isOpenToOthers = ({ room, folder, isPerson }: Connection): boolean =>
  room === undefined && (folder !== undefined || isPerson === true);

export function requireOpenToOthers(connection: Connection): void {
  if (!isOpenToOthers(connection)) throw new CairnError('denied', 'The other vaults are not open to you.');
}

/** The other vault that a call is about, by its `vault` or by a path such as `team:Note`. */
export function otherVaultOf(
  tool: Tool,
  { vault: copy, home = copy }: Connection,
  input: Input,
): { name: string; input: Input } | null {
  if (!('vault' in tool.input.shape)) return null;
  const named = namedVault(home, String(input.path ?? ''));
  const name = named?.vault ?? input.vault;
  return typeof name === 'string' ? { name, input: { ...input, ...(named && { path: named.rest }) } } : null;
}

export async function callElsewhere(tool: Tool, connection: Connection, name: string, input: Input): Promise<unknown> {
  requireOpenToOthers(connection);
  const { home = connection.vault, caller, session = connection.id } = connection;
  const writes = !tool.onlyReads;
  const member = requireMember(home.root, name, writes ? 'write' : 'read');
  const byVault = seenElsewhere.get(connection.seen) ?? new Map<string, Connection['seen']>();
  const seen = byVault.get(name) ?? new Map();
  seenElsewhere.set(connection.seen, byVault.set(name, seen));
  return inVaultAt(member.folder, async (vault) => {
    const there = { ...connection, vault, home: undefined, seen };
    if (writes) {
      const paths = (await tool.touches?.(there, input)) ?? [];
      const overwrites = await tool.overwrites(there, input);
      await requirePermissionIn(home, member, { tool: tool.name, paths, input, overwrites }, { session, ...caller });
    }
    return tool.run(there, input).finally(() => refreshSoon(home.root, [member], writes));
  });
}
