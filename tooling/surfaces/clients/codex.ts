import { join } from 'node:path';
import { clientFolder } from '../../core/client-folders.js';
import { readIfPresent } from '../../core/vault/files.js';
import { EVENTS } from './claude-code.js';
import type { Client } from './client.js';
import { jsonFile, serverEntry, tomlFile } from './config/config-file.js';
import { answerPreToolUse, answerWithContext, hookEntries, readPayload, toolCallAt } from './stdin-hooks.js';

export const codex: Client = {
  name: 'codex',
  title: 'Codex',
  program: 'codex',
  start: (prompt, more) => ['codex', ...more, prompt],
  // It cuts the middle out of more than 2,500 tokens, which it counts as four bytes each.
  contextBytes: 9900,
  files: (place, launch) => [
    tomlFile(join(clientFolder('codex', place.project), 'config.toml'), ['mcp_servers', 'cairn'], serverEntry(launch)),
    jsonFile(
      join(clientFolder('codex', place.project), 'hooks.json'),
      hookEntries('codex', launch, EVENTS, 'PreToolUse', (name) => (name === 'SessionEnd' ? 3 : 10)),
    ),
  ],
  consent: ({ project }) => [
    ...(project ? ["Codex reads a project's settings only once you trust the project."] : []),
    'Codex skips hooks, without a word, until you trust them: start `codex` and accept them under /hooks.',
    '`codex exec` runs only the tools that read, unless you set default_tools_approval_mode = "approve" for the server.',
  ],
  lacksConsent: () => !readIfPresent(join(clientFolder('codex'), 'config.toml'))?.includes('hooks.json:session_start:'),
  readEvent: (payload) => readPayload(payload, EVENTS),
  answer: answerWithContext,
  gate: {
    read: toolCallAt(['PreToolUse']),
    answer: (outcome, reason) => (outcome === 'allow' ? null : answerPreToolUse('deny', reason)),
  },
};
