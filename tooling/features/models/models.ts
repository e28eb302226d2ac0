import type * as z from 'zod';
import { CairnError, messageOf } from '../../core/errors.js';
import { loadBundle } from '../../core/package.js';
import type { Endpoint, Role } from '../../core/settings/sections/models.js';
import { estimateTokens } from '../../core/text/bytes.js';
import { parseJson } from '../../core/text/json.js';
import { clip, grouped } from '../../core/text/lines.js';
import { shareable } from '../../core/text/private.js';
import { isTrusted } from '../../core/vault/trust.js';
import type { Vault } from '../../core/vault/vault.js';
import { asTrustable, readEndpoints } from './endpoints.js';
import { readersOf } from './readers.js';
import type * as sdk from './sdk.js';
import { Spending } from './spending.js';
import type { TurnAnswer, TurnRequest } from './turns.js';
import { type Request, withoutThinking } from './turns.js';

/** A server that has failed is left alone for this long, so that it does not slow every search. */
const REST_MS = 60_000;

/** Kept for as long as a vault is open. */
interface Troubles {
  told: Set<string>;
  restingUntil: Map<string, number>;
}
const troubles = new WeakMap<object, Troubles>();

/** The vault's optional models, for one piece of work. Whatever goes wrong gives null, and one warning. */
export class Models {
  /** What the person has not been told before. */
  readonly warnings: string[] = [];
  /** Why the last call gave nothing. */
  failure: string | undefined;
  private readonly failed = new Set<Role>();
  private readonly endpoints: Partial<Record<Role, Endpoint>> = {};
  private readonly troubles: Troubles;

  /** With `afresh`, earlier failures do not count, and this one's are not kept. */
  constructor(
    private readonly vault: Vault,
    { afresh = false } = {},
  ) {
    const memoryKey = afresh ? this : vault.index;
    this.troubles = troubles.get(memoryKey) ?? { told: new Set(), restingUntil: new Map() };
    troubles.set(memoryKey, this.troubles);
    try {
      this.endpoints = readEndpoints(vault);
    } catch (error) {
      this.tell(messageOf(error));
    }
  }

  /** The endpoint, if one is set, trusted, and has not just failed. */
  usable(role: Role): Endpoint | null {
    const endpoint = this.endpoints[role];
    if (!endpoint || this.failed.has(role)) return null;
    const subject = asTrustable(role, endpoint);
    if (!isTrusted(this.vault.root, subject))
      return this.giveUp(role, 'is not trusted on this device yet; review it with `cairn trust`');
    if (endpoint.key_env && !process.env[endpoint.key_env])
      return this.giveUp(role, `needs its key in the environment variable ${endpoint.key_env}`);
    return performance.now() < (this.troubles.restingUntil.get(subject.content) ?? 0) ? null : endpoint;
  }

  /** For work that cannot be done without the model. */
  require(role: Role): Endpoint {
    const endpoint = this.usable(role);
    if (!endpoint) throw this.asError(role);
    return endpoint;
  }

  complete(request: Request): Promise<string | null> {
    const prompt = shareable(request.prompt);
    const most = estimateTokens(request.system + prompt) + request.maxOutputTokens;
    return this.call('chat', most, (client, endpoint, key) => client.complete(endpoint, key, { ...request, prompt }));
  }

  /** Asks for JSON in words, since not every server can be held to a schema. */
  async completeJson<Value>(schema: z.ZodType<Value>, request: Request): Promise<Value | null> {
    const text = await this.complete(request);
    if (text === null) return null;
    const answer = withoutThinking(text);
    const parsed = schema.safeParse(parseJson(answer.slice(answer.indexOf('{'), answer.lastIndexOf('}') + 1)));
    if (!parsed.success) this.tell('The chat model did not answer with the JSON that it was asked for');
    return parsed.data ?? null;
  }

  /** One turn of a conversation with tools. What the tools gave must have been made shareable. */
  takeTurn(given: TurnRequest, model?: string): Promise<TurnAnswer | null> {
    const request = { ...given, prompt: shareable(given.prompt) };
    const sent = estimateTokens(JSON.stringify([request.system, request.prompt, request.turns, request.tools]));
    return this.call('chat', sent + request.maxOutputTokens, async (client, endpoint, key) => {
      const answer = await client.takeTurn({ ...endpoint, model: model ?? endpoint.model }, key, request);
      const tokens =
        answer.tokens.input > 0 ? answer.tokens : { input: sent, output: estimateTokens(JSON.stringify(answer.turn)) };
      return { value: { ...answer, tokens }, tokens: tokens.input + tokens.output };
    });
  }

  embed(texts: readonly string[]): Promise<number[][] | null> {
    const values = texts.map(shareable);
    return this.call('embedding', estimateTokens(values.join(' ')), async (client, endpoint, key) => {
      const answer = await client.embed(endpoint, key, values);
      if (answer.value.length !== values.length) throw new Error('it did not return one vector for each text');
      const refused = values[answer.value.findIndex(({ length }) => length === 0)];
      if (refused !== undefined) this.tell(`The embedding model refused the text that starts "${clip(refused, 60)}"`);
      return answer;
    });
  }

  /** For a command that has no other way to do its work. */
  asError(role: Role): CairnError {
    if (this.endpoints[role] || this.failure)
      return new CairnError('model-failed', `${this.failure ?? `The ${role} model failed a moment ago`}.`);
    const [reader] = role === 'chat' ? readersOf(this.vault.root) : [];
    const lack = reader
      ? `This needs a chat model with an API, and ${reader.name} only distils`
      : `No ${role} model is set`;
    return new CairnError('no-model', `${lack}. Add one with \`cairn model set ${role}\`.`);
  }

  private async call<Value>(
    role: Role,
    most: number,
    run: (client: typeof sdk, endpoint: Endpoint, key: string | undefined) => Promise<sdk.Answer<Value>>,
  ): Promise<Value | null> {
    const endpoint = this.usable(role);
    if (!endpoint) return null;
    const spending = new Spending(this.vault.root, role);
    if (!spending.reserve(most, endpoint.daily_tokens))
      return this.giveUp(role, `has reached its cap of ${grouped(endpoint.daily_tokens)} tokens for today`);
    const client = loadBundle<typeof sdk>('models');
    const key = endpoint.key_env && process.env[endpoint.key_env];
    try {
      const { value, tokens = most } = await run(client, endpoint, key);
      spending.correct(tokens - most);
      return value;
    } catch (error) {
      const { reason, isTimeout } = client.explainFailure(error);
      // A call that timed out may still be billed.
      if (!isTimeout) spending.correct(-most);
      this.troubles.restingUntil.set(asTrustable(role, endpoint).content, performance.now() + REST_MS);
      return this.giveUp(role, `failed (${clip(key ? reason.replaceAll(key, '[key]') : reason, 200)})`);
    }
  }

  private giveUp(role: Role, reason: string): null {
    this.failed.add(role);
    this.tell(`The ${role} model ${reason}`);
    return null;
  }

  private tell(failure: string): void {
    this.failure = failure;
    if (!this.troubles.told.has(failure)) this.warnings.push(`${failure}. Carrying on without it.`);
    this.troubles.told.add(failure);
  }
}
