import { toYaml } from '../../core/note/compose.js';
import { type Endpoint, modelsSection, ROLES, type Role } from '../../core/settings/sections/models.js';
import { readSection } from '../../core/settings/settings.js';
import type { Trustable } from '../../core/vault/trust.js';
import type { Vault } from '../../core/vault/vault.js';

export const readEndpoints = ({ root }: Vault): Partial<Record<Role, Endpoint>> =>
  readSection(root, 'models', modelsSection);

/** Defaults are spelled out, so that the person sees where their notes and which key would go. */
export function asTrustable(role: Role, endpoint: Endpoint): Trustable {
  return { id: `model:${role}`, content: toYaml(endpoint) };
}

export function trustableEndpoints(vault: Vault): Trustable[] {
  const endpoints = readEndpoints(vault);
  return ROLES.flatMap((role) => (endpoints[role] ? [asTrustable(role, endpoints[role])] : []));
}
