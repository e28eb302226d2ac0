import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { fieldsOf } from '../../core/guards.js';
import { defineOperation } from '../../core/operation.js';
import { changeSetting } from '../../core/settings/edit.js';
import { type Endpoint, endpointSchema, modelsSection, ROLES, type Role } from '../../core/settings/sections/models.js';
import { validate } from '../../core/validate.js';
import { SETTINGS_FILE } from '../../core/vault/paths.js';
import { accept, isTrusted, trusted } from '../../core/vault/trust.js';
import type { Vault } from '../../core/vault/vault.js';
import { startReading, stopReading } from './clients/choose.js';
import { ClientModel } from './clients/client-model.js';
import { findProgram } from './clients/run.js';
import { asTrustable, readEndpoints } from './endpoints.js';
import { Models } from './models.js';
import { asReaderName, READERS, type Reader, type ReaderName, readersOf } from './readers.js';
import { Spending } from './spending.js';

export interface ModelStatus {
  models: {
    role: Role;
    provider: Endpoint['provider'] | ReaderName;
    /** `default` for a client that chooses its own. */
    model: string;
    /** For a client, its program. */
    url: string;
    /** Only for a client: whose conversations it reads. */
    reads?: 'own' | 'all';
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
    for (const reader of readersOf(vault.root)) status.models.push(await readerStatus(vault, reader, test));
    return status;
  },
);

async function readerStatus({ root }: Vault, reader: Reader, test: boolean): Promise<ModelStatus['models'][number]> {
  const client = new ClientModel(root, reader);
  const outcome = test ? await client.ask('Answer with one word. Say ready.', (text) => text) : null;
  const isCapped = outcome !== null && 'failure' in outcome && outcome.failure === 'capped';
  return {
    role: 'chat',
    provider: reader.name,
    model: reader.model ?? 'default',
    url: findProgram(reader) ?? '',
    reads: reader.readsAll ? 'all' : 'own',
    trusted: true,
    tokensToday: client.spending.spent,
    dailyTokens: reader.dailyTokens,
    problem: isCapped ? `${reader.name} has reached its cap of tokens for today.` : client.problem,
  };
}

async function probe(models: Models, role: Role): Promise<boolean> {
  const request = { system: 'Answer with one word.', prompt: 'Say ready.', maxOutputTokens: 16 };
  return (await (role === 'chat' ? models.complete(request) : models.embed(['ready']))) !== null;
}

export const setModel = defineOperation(
  z.strictObject({
    role: z.enum(ROLES),
    provider: z.string(),
    model: z.string().optional().describe('A client needs none'),
    url: z.string().optional(),
    keyEnv: z.string().optional().describe('The environment variable that holds the key'),
    dailyTokens: z.number().optional(),
    timeout: z.number().optional().describe('In seconds, retries included'),
    retries: z.number().optional(),
    hyde: z.boolean().optional().describe('Let the chat model widen searches'),
    reads: z.enum(['own', 'all']).optional().describe('For a client: only its own conversations, or all of them'),
  }),
  async (vault, { role, provider, model, reads, ...options }): Promise<ModelStatus> => {
    const { url, keyEnv, dailyTokens, timeout, retries, hyde } = options;
    const client = asReaderName(provider);
    if (client) {
      if (role !== 'chat') throw new CairnError('usage', `${client} has no ${role} model.`);
      if ([url, keyEnv, retries, hyde].some((value) => value !== undefined))
        throw new CairnError(
          'usage',
          `${client} uses its own login, and takes no --url, --key-env, --retries or --hyde.`,
        );
      startReading(vault.root, client, { model, dailyTokens, timeout, readsAll: reads && reads === 'all' });
      return modelStatus(vault, {});
    }
    if (reads) throw new CairnError('usage', `--reads is for a client: ${READERS.join(', ')}.`);
    if (model === undefined)
      throw new CairnError('usage', `${provider} needs --model. Only these do without: ${READERS.join(', ')}.`);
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
  z.strictObject({ role: z.enum(ROLES), provider: z.enum(READERS).optional().describe('Stop only this client') }),
  async (vault, { role, provider }): Promise<ModelStatus> => {
    if (provider && role !== 'chat') throw new CairnError('usage', `${provider} has no ${role} model.`);
    if (role === 'chat') for (const name of provider ? [provider] : READERS) stopReading(vault.root, name);
    if (provider) return modelStatus(vault, {});
    if (vault.settings().models !== undefined) changeSetting(vault.root, SETTINGS_FILE, 'models', role, undefined);
    trusted(vault.root).set(`model:${role}`, undefined);
    return modelStatus(vault, {});
  },
);
