import * as z from 'zod';
import { fieldsOf } from '../../core/guards.js';
import { defineOperation } from '../../core/operation.js';
import { changeSetting } from '../../core/settings/edit.js';
import { type Endpoint, endpointSchema, modelsSection, ROLES, type Role } from '../../core/settings/sections/models.js';
import { validate } from '../../core/validate.js';
import { SETTINGS_FILE } from '../../core/vault/paths.js';
import { accept, isTrusted, trusted } from '../../core/vault/trust.js';
import type { Vault } from '../../core/vault/vault.js';
import { asTrustable, readEndpoints } from './endpoints.js';
import { Models } from './models.js';
import { Spending } from './spending.js';

export interface ModelStatus {
  models: {
    role: Role;
    provider: Endpoint['provider'];
    model: string;
    url: string;
    trusted: boolean;
    tokensToday: number;
    dailyTokens: number;
    /** Why it cannot be used now. */
    problem: string | null;
  }[];
}

export const modelStatus = defineOperation(
  z.strictObject({ test: z.boolean().default(false).describe('Send each model a short request') }),
  async (vault, { test }): Promise<ModelStatus> => {
    const endpoints = readEndpoints(vault);
    const status: ModelStatus = { models: [] };
    for (const role of ROLES) {
      const endpoint = endpoints[role];
      if (!endpoint) continue;
      const models = new Models(vault, { afresh: true });
      const works = models.usable(role) && (!test || (await probe(models, role)));
      status.models.push({
        role,
        provider: endpoint.provider,
        model: endpoint.model,
        url: endpoint.url,
        trusted: isTrusted(vault.root, asTrustable(role, endpoint)),
        tokensToday: new Spending(vault.root, role).spent,
        dailyTokens: endpoint.daily_tokens,
        problem: works ? null : models.asError(role).message,
      });
    }
    return status;
  },
);

async function probe(models: Models, role: Role): Promise<boolean> {
  const request = { system: 'Answer with one word.', prompt: 'Say ready.', maxOutputTokens: 16 };
  return (await (role === 'chat' ? models.complete(request) : models.embed(['ready']))) !== null;
}

export const setModel = defineOperation(
  z.strictObject({
    role: z.enum(ROLES),
    provider: z.string(),
    model: z.string(),
    url: z.string().optional(),
    keyEnv: z.string().optional().describe('The environment variable that holds the key'),
    dailyTokens: z.number().optional(),
    timeout: z.number().optional().describe('In seconds, retries included'),
    retries: z.number().optional(),
    hyde: z.boolean().optional().describe('Let the chat model widen searches'),
  }),
  async (vault, { role, provider, model, url, keyEnv, dailyTokens, timeout, retries, hyde }): Promise<ModelStatus> => {
    const limits = { daily_tokens: dailyTokens, timeout_seconds: timeout, retries, hyde };
    const given = Object.entries({ provider, model, url, key_env: keyEnv, ...limits }).filter(
      ([, value]) => value !== undefined,
    );
    const written = { provider, model, ...keptSettings(vault, role, provider), ...Object.fromEntries(given) };
    const endpoint = validate(modelsSection.unwrap().shape[role].unwrap(), written, 'usage', 'model set', [
      'models',
      role,
    ]);
    changeSetting(vault.root, SETTINGS_FILE, 'models', role, written);
    accept(vault.root, asTrustable(role, endpoint));
    return modelStatus(vault, {});
  },
);

/** Changing the model keeps its limits, and with the same provider its address. What is not trusted is not kept. */
function keptSettings(vault: Vault, role: Role, provider: string): object {
  const written = fieldsOf(vault.settings().models)[role];
  const endpoint = endpointSchema.safeParse(written).data;
  if (!endpoint || !isTrusted(vault.root, asTrustable(role, endpoint))) return {};
  const { url, key_env, ...limits } = fieldsOf(written);
  return endpoint.provider === provider ? { url, key_env, ...limits } : limits;
}

export const unsetModel = defineOperation(
  z.strictObject({ role: z.enum(ROLES) }),
  async (vault, { role }): Promise<ModelStatus> => {
    if (vault.settings().models !== undefined) changeSetting(vault.root, SETTINGS_FILE, 'models', role, undefined);
    trusted(vault.root).set(`model:${role}`, undefined);
    return modelStatus(vault, {});
  },
);
