import { asClientName } from '../../core/client-folders.js';
import { CairnError } from '../../core/errors.js';
import { claudeCode } from './claude-code.js';
import type { Client } from './client.js';
import { codex } from './codex.js';
import { cursor } from './cursor.js';
import { gemini } from './gemini.js';
import { opencode } from './opencode.js';

export const CLIENTS: Client[] = [claudeCode, codex, gemini, opencode, cursor];

export function findClient(name: string): Client {
  const client = CLIENTS.find((known) => known.name === asClientName(name));
  if (client) return client;
  throw new CairnError(
    'usage',
    `"${name}" is not a client. Choose from: ${CLIENTS.map((known) => known.name).join(', ')}.`,
  );
}
