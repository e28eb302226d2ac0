import { join } from 'node:path';
import { clientFolder } from '../../core/client-folders.js';
import type { Client } from './client.js';
import { jsonFile, serverEntry } from './config/config-file.js';
import { answerWithContext, type EventKinds, hookEntries, readPayload, toolCallAt } from './stdin-hooks.js';

/** PreCompress fires before every request, whether or not anything is compressed. */
const EVENTS: EventKinds = {
  SessionStart: 'start',
  BeforeAgent: 'prompt',
  PreCompress: 'activity',
  AfterAgent: 'stop',
  SessionEnd: 'end',
};

export const gemini: Client = {
  name: 'gemini',
  title: 'Gemini CLI',
  program: 'gemini',
  start: (prompt, more) => ['gemini', prompt, ...more],
  contextBytes: 200_000,
  files: ({ project }, launch) => [
    jsonFile(join(clientFolder('gemini', project), 'settings.json'), [
      { object: ['mcpServers', 'cairn'], keys: serverEntry(launch) },
      ...hookEntries('gemini', launch, EVENTS, 'BeforeTool', () => 10_000),
    ]),
  ],
  consent: () => [
    'Gemini CLI runs hooks and servers only in a folder that you have trusted.',
    'It asks before each of Cairn\'s tools, and `gemini -p` offers none, unless you set "trust": true for the server.',
  ],
  readEvent(payload) {
    const event = readPayload(payload, EVENTS);
    if (event?.trigger === 'manual') return { ...event, kind: 'compacting', losesContext: true };
    // The context from the session's start is put in front of the prompt.
    return event && { ...event, prompt: event.prompt?.split('</hook_context>').at(-1) };
  },
  answer: answerWithContext,
  gate: {
    read: toolCallAt(['BeforeTool']),
    answer: (outcome, reason) => (outcome === 'allow' ? null : { decision: 'deny', reason }),
  },
};
