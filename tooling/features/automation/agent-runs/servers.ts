// The MCP servers that an agent may use.
import * as z from 'zod';
import { toYaml } from '../../../core/note/compose.js';
import { variableField } from '../../../core/operation.js';
import { validate } from '../../../core/validate.js';
import { SETTINGS_FILE } from '../../../core/vault/paths.js';
import type { Trustable } from '../../../core/vault/trust.js';
import type { Vault } from '../../../core/vault/vault.js';

const serverSchema = z.union(
  [
    z.strictObject({
      command: z.string().min(1),
      args: z.array(z.coerce.string()).default([]),
      env: z.array(variableField).default([]),
    }),
    z.strictObject({ url: z.url({ protocol: /^https?$/ }), key_env: variableField.optional() }),
  ],
  'expected command, args and env, which lists names and never the key itself; or url and key_env',
);
export type Server = z.output<typeof serverSchema>;

export const serversOf = (vault: Vault): [string, Server][] =>
  Object.entries(
    validate(
      z.object({ mcp_servers: z.record(z.string(), serverSchema).default({}) }),
      vault.settings(),
      'bad-settings',
      SETTINGS_FILE,
    ).mcp_servers,
  );

export const asTrustable = (name: string, server: Server): Trustable => ({
  id: `mcp:${name}`,
  content: toYaml(server),
});
export const trustableServers = (vault: Vault): Trustable[] => serversOf(vault).map((pair) => asTrustable(...pair));
