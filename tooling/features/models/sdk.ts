// The only file that knows the AI SDK. It is built as a bundle of its own.

import { createAnthropic } from '@ai-sdk/anthropic';
import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import {
  APICallError,
  embedMany,
  generateText,
  jsonSchema,
  type LanguageModel,
  type ModelMessage,
  RetryError,
  streamText,
  type ToolCallPart,
} from 'ai';
import type { Endpoint } from '../../core/settings/sections/models.js';
import type { Request, Turn, TurnAnswer, TurnRequest } from './turns.js';

/** `tokens` is undefined when the server does not count them. */
export interface Answer<Value> {
  value: Value;
  tokens: number | undefined;
}

// The SDK would print its warnings on standard output, which belongs to JSON and to MCP.
Object.assign(globalThis, { AI_SDK_LOG_WARNINGS: false });

/** The status that each call's signal last got, which is all there is to tell when time runs out between two tries. */
const lastStatus = new WeakMap<object, number>();

/** A redirect would carry the key and the notes to a host that nobody has trusted. */
const withoutRedirects: typeof fetch = async (input, init) => {
  lastStatus.delete(init?.signal ?? {});
  const response = await fetch(input, { ...init, redirect: 'error' });
  lastStatus.set(init?.signal ?? {}, response.status);
  return response;
};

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

function languageModel(endpoint: Endpoint, apiKey: string | undefined): LanguageModel {
  return endpoint.provider === 'anthropic'
    ? createAnthropic({ baseURL: endpoint.url, apiKey, fetch: withoutRedirects })(endpoint.model)
    : compatible(endpoint, apiKey).chatModel(endpoint.model);
}

async function limited<T>(
  endpoint: Endpoint,
  call: (limits: { maxRetries: number; abortSignal: AbortSignal }) => Promise<T>,
): Promise<T> {
  const abortSignal = AbortSignal.timeout(Math.ceil(endpoint.timeout_seconds * 1000));
  try {
    return await call({ maxRetries: endpoint.retries, abortSignal });
  } catch (error) {
    const status = lastStatus.get(abortSignal) ?? 0;
    throw abortSignal.aborted && status >= 400 ? new Error(`HTTP ${status}, and no time was left to try again`) : error;
  }
}

export async function complete(endpoint: Endpoint, key: string | undefined, request: Request): Promise<Answer<string>> {
  const { text, usage } = await limited(endpoint, (limits) =>
    generateText({ model: languageModel(endpoint, key), ...request, ...limits }),
  );
  return { value: text, tokens: usage.totalTokens || undefined };
}

function messagesOf({ text, calls }: Turn): ModelMessage[] {
  const named = calls.map((call) => ({ call, names: { toolCallId: call.id, toolName: call.name } }));
  const asked = named.map(
    ({ call, names }): ToolCallPart => ({
      type: 'tool-call',
      ...names,
      input: call.input,
      providerOptions: call.metadata as ToolCallPart['providerOptions'],
    }),
  );
  const results = named.map(
    ({ call: { result }, names }) =>
      ({
        type: 'tool-result',
        ...names,
        output: { type: result?.failed ? 'error-text' : 'text', value: result?.text ?? '' },
      }) as const,
  );
  return [
    { role: 'assistant', content: [...(text ? [{ type: 'text', text } as const] : []), ...asked] },
    { role: 'tool', content: results },
  ];
}

/** A turn may write a whole file, so it has five times as long as a short request. */
export function takeTurn(
  endpoint: Endpoint,
  key: string | undefined,
  { system, prompt, turns, tools, maxOutputTokens, signal, onText }: TurnRequest,
): Promise<TurnAnswer> {
  return limited(
    { ...endpoint, timeout_seconds: 5 * endpoint.timeout_seconds },
    async ({ maxRetries, abortSignal }) => {
      const request = {
        model: languageModel(endpoint, key),
        system,
        maxOutputTokens,
        maxRetries,
        abortSignal: AbortSignal.any([abortSignal, signal]),
        messages: [{ role: 'user', content: prompt } as const, ...turns.flatMap(messagesOf)],
        tools: Object.fromEntries(
          tools.map(({ name, description, schema }) => [name, { description, inputSchema: jsonSchema(schema) }]),
        ),
      };
      const stream = onText && streamText({ ...request, onError: () => {} });
      for await (const part of stream?.fullStream ?? []) {
        if (part.type === 'error') throw part.error;
        if (part.type === 'text-delta') onText?.(part.text);
      }
      const result = stream ?? (await generateText(request));
      const [text, calls, usage, reason] = await Promise.all([
        result.text,
        result.toolCalls,
        result.usage,
        result.finishReason,
      ]);
      // Arguments that are no JSON object would be refused when they are sent back.
      const uses = calls.map(({ toolCallId: id, toolName: name, input, providerMetadata: metadata }) => ({
        id,
        name,
        metadata,
        input: typeof input === 'object' && input ? input : {},
      }));
      return {
        turn: { text, calls: uses, time: new Date().toISOString() },
        tokens: { input: usage.inputTokens ?? 0, output: usage.outputTokens ?? 0 },
        isCut: reason === 'length',
      };
    },
  );
}

const isRefusal = (error: unknown): boolean =>
  APICallError.isInstance(error) && [400, 413, 422].includes(error.statusCode ?? 0);

/** A text that the server refuses, as for its length, gets an empty vector, and costs the others nothing. */
export async function embed(endpoint: Endpoint, key: string | undefined, texts: string[]): Promise<Answer<number[][]>> {
  const model = compatible(endpoint, key).embeddingModel(endpoint.model);
  const request = async (values: string[]): Promise<Answer<number[][]>> => {
    const { embeddings, usage } = await limited(endpoint, (limits) => embedMany({ model, values, ...limits }));
    return { value: embeddings, tokens: usage.tokens || undefined };
  };
  try {
    return await request(texts);
  } catch (error) {
    if (!isRefusal(error)) throw error;
  }
  // If this fails too, the fault is not in the texts.
  await request(['ready']);
  const value: number[][] = [];
  for (const text of texts)
    value.push(
      ...(await request([text]).catch((error: unknown) => (isRefusal(error) ? { value: [[]] } : Promise.reject(error))))
        .value,
    );
  return { value, tokens: undefined };
}

export function explainFailure(thrown: unknown): { reason: string; isTimeout: boolean } {
  const error = RetryError.isInstance(thrown) ? thrown.lastError : thrown;
  const isTimeout = error instanceof Error && /^(?:Timeout|Abort)Error$/.test(error.name);
  const status = APICallError.isInstance(error) && error.statusCode ? `HTTP ${error.statusCode}: ` : '';
  const message = error instanceof Error ? error.message : String(error);
  return { reason: isTimeout ? 'it did not answer in time' : status + message, isTimeout };
}
