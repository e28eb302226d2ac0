import { join } from 'node:path';
import { clientFolder } from '../../core/client-folders.js';
import { isProperties } from '../../core/note/properties.js';
import type { Client } from './client.js';
import { jsonFile, serverEntry } from './config/config-file.js';
import {
  answerPreToolUse,
  answerWithContext,
  type EventKinds,
  hookEntries,
  readPayload,
  toolCallAt,
} from './stdin-hooks.js';

/** SessionStart fires after a compaction too. */
export const EVENTS: EventKinds = {
  SessionStart: 'start',
  UserPromptSubmit: 'prompt',
  PreCompact: 'compacting',
  Stop: 'stop',
  SessionEnd: 'end',
};

export const claudeCode: Client = {
  name: 'claude-code',
  title: 'Claude Code',
  program: 'claude',
  // Some of its options take all the words after them.
  start: (prompt, more) => ['claude', prompt, ...more],
  // Its limit is 10,000 characters, and no character is less than a byte.
  contextBytes: 10_000,
  files: ({ home, project }, launch) => [
    jsonFile(project ? join(project, '.mcp.json') : join(process.env.CLAUDE_CONFIG_DIR || home, '.claude.json'), [
      { object: ['mcpServers', 'cairn'], keys: { type: 'stdio', ...serverEntry(launch) } },
    ]),
    jsonFile(
      join(clientFolder('claude-code', project), 'settings.json'),
      hookEntries('claude-code', launch, EVENTS, 'PreToolUse', () => 10),
    ),
  ],
  consent: ({ project }) => [
    ...(project ? ["Claude Code will ask you to approve this project's MCP server."] : []),
    "Claude Code asks before it first uses each of Cairn's tools. To allow them all, add mcp__cairn under /permissions.",
  ],
  readEvent(payload) {
    // Cursor runs these hooks too, and has a set of its own.
    if (isProperties(payload) && ('cursor_version' in payload || 'conversation_id' in payload)) return null;
    const event = readPayload(payload, EVENTS);
    return (
      event && {
        ...event,
        sources: event.sources.flatMap((log) => [log, join(log.replace(/\.jsonl$/, ''), 'subagents')]),
      }
    );
  },
  answer: answerWithContext,
  gate: { asksItself: true, read: toolCallAt(['PreToolUse'], { usesPowerShell: false }), answer: answerPreToolUse },
};
