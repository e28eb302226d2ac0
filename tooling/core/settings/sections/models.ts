import * as z from 'zod';
import { addressField, variableField } from '../../fields.js';

export const ROLES = ['chat', 'embedding'] as const;
export type Role = (typeof ROLES)[number];

const PROVIDERS = {
  anthropic: { url: 'https://api.anthropic.com/v1', key_env: 'ANTHROPIC_API_KEY' },
  openai: { url: 'https://api.openai.com/v1', key_env: 'OPENAI_API_KEY' },
  ollama: { url: 'http://127.0.0.1:11434/v1', key_env: undefined },
  'openai-compatible': { url: undefined, key_env: undefined },
};

const endpointFields = {
  provider: z
    .enum(Object.keys(PROVIDERS) as (keyof typeof PROVIDERS)[])
    .describe('Who runs the model. Anthropic has no embedding models.'),
  model: z.coerce
    .string()
    .refine((name) => name !== '' && name !== 'undefined', "expected the model's name")
    .describe("The provider's name for it."),
  url: addressField('key_env')
    .optional()
    .describe("The base of the API, with its `/v1`. By default it is the provider's."),
  key_env: variableField
    .optional()
    .describe(
      'The environment variable that holds the key. By default it is `ANTHROPIC_API_KEY`, `OPENAI_API_KEY` or none.',
    ),
  daily_tokens: z
    .int()
    .min(0)
    .default(200_000)
    .describe('The cap on each device. The most that a call may take is reserved before it is made.'),
  timeout_seconds: z.number().positive().max(3600).default(60).describe('The time for one call with its retries.'),
  retries: z.int().min(0).max(10).default(2).describe('Further tries after a rate limit or a server error.'),
  hyde: z.boolean().default(false).describe('For `chat`: imagine an answer to each search, and search for that too.'),
};

export const endpointSchema = z
  .strictObject(endpointFields)
  .refine(({ provider, url }) => url ?? PROVIDERS[provider].url, 'this provider needs a url')
  // Trust is given to this text, so the order of the keys must stay.
  .transform(({ provider, model, url, key_env, ...limits }) => ({
    provider,
    model,
    url: (url ?? PROVIDERS[provider].url ?? '').replace(/\/+$/, ''),
    key_env: key_env ?? PROVIDERS[provider].key_env,
    ...limits,
  }));

export type Endpoint = z.output<typeof endpointSchema>;

export const modelsSection = z
  .object({
    chat: endpointSchema.optional(),
    embedding: endpointSchema
      .refine(({ provider }) => provider !== 'anthropic', 'Anthropic has no embedding models')
      .optional(),
  })
  .prefault({});
