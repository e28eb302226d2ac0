import { CairnError } from '../../core/errors.js';
import { claudeCode } from './claude-code.js';
import type { Client } from './client.js';
import { codex } from './codex.js';
import { cursor } from './cursor.js';
import { gemini } from './gemini.js';
import { opencode } from './opencode.js';

export const CLIENTS: Client[] = [claudeCode, codex, gemini, opencode, cursor];

const OTHER_NAMES: Record<string, string> = { claude: 'claude-code', 'gemini-cli': 'gemini' };

export function findClient(name: string): Client {
  const client = CLIENTS.find((known) => known.name === (OTHER_NAMES[name.toLowerCase()] ?? name.toLowerCase()));
  if (client) return client;
  throw new CairnError(
    'usage',
    `"${name}" is not a client. Choose from: ${CLIENTS.map((known) => known.name).join(', ')}.`,
  );
}
