import type { Vault } from '../../../core/vault/vault.js';
import { buildContext } from '../../memory/context/index.js';
import { Models, withoutThinking } from '../../models/index.js';

/** One question to the chat model, with what the vault knows of it. */
export async function askModel(vault: Vault, prompt: string, signal: AbortSignal, instruction = ''): Promise<string> {
  const models = new Models(vault, { afresh: true });
  models.require('chat');
  const { text } = await buildContext(vault, { query: prompt, project: vault.root });
  const system = `${text}\nIt is now ${new Date().toString()}. ${instruction}`;
  const answer = await models.takeTurn({ system, prompt, turns: [], tools: [], maxOutputTokens: 2000, signal });
  if (answer === null) throw models.asError('chat');
  return withoutThinking(answer.turn.text);
}
