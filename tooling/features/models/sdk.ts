// The only file that knows the AI SDK. It is built as a bundle of its own.
import { createAnthropic } from '@ai-sdk/anthropic';
import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import { APICallError, embedMany, generateText, type LanguageModel, RetryError } from 'ai';
import type { Endpoint } from './endpoints.js';

export interface Request {
  system: string;
  prompt: string;
  maxOutputTokens: number;
}

/** `tokens` is undefined when the server does not count them. */
export interface Answer<Value> {
  value: Value;
  tokens: number | undefined;
}

// The SDK would print its warnings on standard output, which belongs to JSON and to MCP.
Object.assign(globalThis, { AI_SDK_LOG_WARNINGS: false });

/** A redirect would carry the key and the notes to a host that nobody has trusted. */
const withoutRedirects: typeof fetch = (input, init) => fetch(input, { ...init, redirect: 'error' });

function compatible(
  { url, provider }: Endpoint,
  apiKey: string | undefined,
): ReturnType<typeof createOpenAICompatible> {
  // OpenAI's newer models refuse the older name of the limit, which other servers still need.
  const forOpenAi = ({ max_tokens, ...body }: Record<string, unknown>): Record<string, unknown> => ({
    ...body,
    max_completion_tokens: max_tokens,
  });
  return createOpenAICompatible({
    name: 'cairn',
    baseURL: url,
    apiKey,
    fetch: withoutRedirects,
    includeUsage: true,
    transformRequestBody: provider === 'openai' ? forOpenAi : undefined,
  });
}

export function languageModel(endpoint: Endpoint, apiKey: string | undefined): LanguageModel {
  return endpoint.provider === 'anthropic'
    ? createAnthropic({ baseURL: endpoint.url, apiKey, fetch: withoutRedirects })(endpoint.model)
    : compatible(endpoint, apiKey).chatModel(endpoint.model);
}

function limitsOf({ retries, timeout_seconds }: Endpoint): { maxRetries: number; abortSignal: AbortSignal } {
  return { maxRetries: retries, abortSignal: AbortSignal.timeout(Math.ceil(timeout_seconds * 1000)) };
}

export async function complete(endpoint: Endpoint, key: string | undefined, request: Request): Promise<Answer<string>> {
  const { text, usage } = await generateText({
    model: languageModel(endpoint, key),
    ...request,
    ...limitsOf(endpoint),
  });
  return { value: text, tokens: usage.totalTokens || undefined };
}

export async function embed(
  endpoint: Endpoint,
  key: string | undefined,
  values: string[],
): Promise<Answer<number[][]>> {
  const model = compatible(endpoint, key).embeddingModel(endpoint.model);
  const { embeddings, usage } = await embedMany({ model, values, ...limitsOf(endpoint) });
  return { value: embeddings, tokens: usage.tokens || undefined };
}

export function explainFailure(thrown: unknown): { reason: string; isTimeout: boolean } {
  const error = RetryError.isInstance(thrown) ? thrown.lastError : thrown;
  const isTimeout = error instanceof Error && /^(?:Timeout|Abort)Error$/.test(error.name);
  const status = APICallError.isInstance(error) && error.statusCode ? `HTTP ${error.statusCode}: ` : '';
  const message = error instanceof Error ? error.message : String(error);
  return { reason: isTimeout ? 'it did not answer in time' : status + message, isTimeout };
}
