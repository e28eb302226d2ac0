import * as z from 'zod';
import { toYaml } from '../../core/note/compose.js';
import { variableField } from '../../core/operation.js';
import { validate } from '../../core/validate.js';
import { SETTINGS_FILE } from '../../core/vault/paths.js';
import type { Trustable } from '../../core/vault/trust.js';
import type { Vault } from '../../core/vault/vault.js';

export const ROLES = ['chat', 'embedding'] as const;
export type Role = (typeof ROLES)[number];

const PROVIDERS = {
  anthropic: { url: 'https://api.anthropic.com/v1', key_env: 'ANTHROPIC_API_KEY' },
  openai: { url: 'https://api.openai.com/v1', key_env: 'OPENAI_API_KEY' },
  ollama: { url: 'http://127.0.0.1:11434/v1', key_env: undefined },
  'openai-compatible': { url: undefined, key_env: undefined },
};

const hasNoLogin = (url: string): boolean => !/^\w+:\/\/[^/]*@/.test(url);

export const endpointFields = {
  provider: z.enum(Object.keys(PROVIDERS) as (keyof typeof PROVIDERS)[]),
  model: z.coerce.string().refine((name) => name !== '' && name !== 'undefined', "expected the model's name"),
  url: z
    .url({ protocol: /^https?$/ })
    .refine(hasNoLogin, 'must not hold a password; use key_env')
    .optional(),
  key_env: variableField.optional(),
  daily_tokens: z.int().min(0).optional(),
  timeout_seconds: z.number().positive().max(3600).optional(),
  retries: z.int().min(0).max(10).optional(),
  hyde: z.boolean().optional(),
};

export const endpointSchema = z
  .strictObject(endpointFields)
  .refine(({ provider, url }) => url ?? PROVIDERS[provider].url, 'this provider needs a url')
  .transform(({ provider, model, url, key_env, ...limits }) => ({
    provider,
    model,
    url: (url ?? PROVIDERS[provider].url ?? '').replace(/\/+$/, ''),
    key_env: key_env ?? PROVIDERS[provider].key_env,
    daily_tokens: limits.daily_tokens ?? 200_000,
    timeout_seconds: limits.timeout_seconds ?? 60,
    retries: limits.retries ?? 2,
    hyde: limits.hyde ?? false,
  }));

export type Endpoint = z.output<typeof endpointSchema>;

const modelsSchema = z.object({
  chat: endpointSchema.optional(),
  embedding: endpointSchema
    .refine(({ provider }) => provider !== 'anthropic', 'Anthropic has no embedding models')
    .optional(),
});

export function parseEndpoints(models: unknown): Partial<Record<Role, Endpoint>> {
  return validate(z.object({ models: modelsSchema.prefault({}) }), { models }, 'bad-settings', SETTINGS_FILE).models;
}

/** Defaults are spelled out, so that the person sees where their notes and which key would go. */
export function asTrustable(role: Role, endpoint: Endpoint): Trustable {
  return { id: `model:${role}`, content: toYaml(endpoint) };
}

export function trustableEndpoints(vault: Vault): Trustable[] {
  const endpoints = parseEndpoints(vault.settings().models);
  return ROLES.flatMap((role) => (endpoints[role] ? [asTrustable(role, endpoints[role])] : []));
}
