// Bearer tokens for HTTP. Only their hashes are kept, and only on this device.

import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import { defineOperation } from '../../../core/operation.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { requirePerson } from '../../../core/vault/person.js';
import { requireRoom } from '../../reports/index.js';

/** Each may do all that the one before it may. */
export const TOKEN_ROLES = ['reader', 'agent', 'admin'] as const;

const tokenSchema = z.object({
  name: z.string(),
  role: z.enum(TOKEN_ROLES),
  room: z.string().optional(),
  created: z.string(),
});
export type Token = z.output<typeof tokenSchema>;

const tokensOf = (root: DiskPath): DeviceState<Token> => new DeviceState(root, 'token', tokenSchema);

export function findToken(root: DiskPath, secret: string): Token | undefined {
  return tokensOf(root).get(sha256(secret));
}

export const createToken = defineOperation(
  z.strictObject({
    name: z.string().regex(/^[\w.-]{1,60}$/, 'expected letters, digits, dots and hyphens'),
    role: z.enum(TOKEN_ROLES).default('agent'),
    room: z.string().min(1).optional().describe('The only room that it opens'),
  }),
  async (vault, { name, role, room: wanted }): Promise<Token & { token: string }> => {
    requirePerson('make a token');
    if ((await listTokens(vault, {})).tokens.some((other) => other.name === name))
      throw new CairnError('exists', `There is a token called ${name}. Revoke it, or choose another name.`);
    const room = wanted && (await vault.index.read((db) => requireRoom(db, wanted).name, { refresh: true }));
    const token = `cairn_${randomBytes(32).toString('hex')}`;
    const entry = { name, role, room, created: new Date().toISOString() };
    tokensOf(vault.root).set(sha256(token), entry);
    return { ...entry, token };
  },
);

export const listTokens = defineOperation(
  z.strictObject({}),
  async ({ root }): Promise<{ tokens: Token[] }> => ({
    tokens: [...tokensOf(root).all().values()].sort((a, b) => a.name.localeCompare(b.name)),
  }),
);

export const revokeToken = defineOperation(
  z.strictObject({ name: z.string() }),
  async ({ root }, { name }): Promise<{ revoked: string }> => {
    const hashes = [...tokensOf(root).all()].flatMap(([hash, token]) => (token.name === name ? [hash] : []));
    if (hashes.length === 0)
      throw new CairnError('not-found', `No token is called ${name}. \`cairn token list\` names them.`);
    tokensOf(root).update(hashes, () => undefined);
    return { revoked: name };
  },
);
