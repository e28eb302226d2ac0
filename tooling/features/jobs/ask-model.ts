import type { Vault } from '../../core/vault/vault.js';
import { buildContext } from '../context/index.js';
import { Models } from '../models/index.js';

/** One question to the chat model, with what the vault knows of it. */
export async function askModel(vault: Vault, prompt: string, signal: AbortSignal, instruction = ''): Promise<string> {
  const models = new Models(vault, { afresh: true });
  if (!models.usable('chat')) throw models.asError('chat');
  const { text } = await buildContext(vault, { query: prompt, project: vault.root });
  const system = `${text}\nIt is now ${new Date().toString()}. ${instruction}`;
  const answer = await models.takeTurn({ system, prompt, turns: [], tools: [], maxOutputTokens: 2000, signal });
  if (answer === null) throw models.asError('chat');
  return answer.turn.text.split('</think>').at(-1)?.trim() ?? '';
}
