import fs from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { clientFolder } from '../../core/client-folders.js';
import { fieldsOf } from '../../core/guards.js';
import { packageFile } from '../../core/package.js';
import { validate } from '../../core/validate.js';
import { readIfPresent } from '../../core/vault/files.js';
import { diskPath } from '../../core/vault/paths.js';
import { opencodeDatabases } from '../../features/device/live-sessions/index.js';
import type { Client } from './client.js';
import { jsonFile, ownFile } from './config/config-file.js';
import type { EventKinds } from './stdin-hooks.js';

/** OpenCode has plugins in place of hooks. Cairn's passes each handler's arguments on. */
const EVENTS: EventKinds = {
  'session.created': 'start',
  'session.compacted': 'start',
  'experimental.chat.system.transform': 'start',
  'chat.message': 'prompt',
  'experimental.session.compacting': 'compacting',
  'session.idle': 'stop',
  dispose: 'end',
};

const named = z.object({
  sessionID: z.string().optional(),
  info: z.object({ directory: z.string().optional() }).optional(),
});
const payloadSchema = z.object({
  hook_event_name: z.string(),
  cwd: z.string().optional(),
  input: named.extend({ event: z.object({ properties: named }).optional() }).optional(),
  output: z
    .object({ parts: z.array(z.object({ text: z.string().optional(), synthetic: z.boolean().optional() })).optional() })
    .optional(),
});

const toolCallSchema = z.object({
  cwd: z.string().optional(),
  input: z.object({ tool: z.string(), sessionID: z.string() }),
  output: z.object({ args: z.unknown() }),
});

export const opencode: Client = {
  name: 'opencode',
  title: 'OpenCode',
  program: 'opencode',
  start: (prompt, more) => ['opencode', ...more, ...(more[0] === 'run' ? [] : ['--prompt']), prompt],
  contextBytes: 200_000,
  files({ project }, { command, serverFlags, env, gate }) {
    const settings = join(project ?? clientFolder('opencode'), 'opencode.json');
    const plugin = fs.readFileSync(packageFile('hooks', 'opencode-plugin.js'), 'utf8');
    const hasServer = readIfPresent(diskPath(settings))?.includes('"cairn"');
    return [
      jsonFile(!hasServer && fs.existsSync(`${settings}c`) ? `${settings}c` : settings, [
        {
          object: ['mcp', 'cairn'],
          keys: {
            type: 'local',
            command: [...command, 'mcp', ...serverFlags],
            ...(Object.keys(env).length > 0 && { environment: env }),
          },
        },
      ]),
      ownFile(
        join(clientFolder('opencode', project), 'plugins', 'cairn.js'),
        plugin.replace('GATE = false', `GATE = ${gate}`).replace("['cairn']", () => JSON.stringify(command)),
      ),
    ];
  },
  consent: () => [],
  readEvent(payload) {
    const { hook_event_name: name, cwd, input, output } = validate(payloadSchema, payload, 'usage', 'the event');
    const { sessionID: session, info } = input?.event?.properties ?? input ?? {};
    const kind = Object.hasOwn(EVENTS, name) ? EVENTS[name] : undefined;
    if (!kind || !session) return null;
    const prompt = output?.parts?.flatMap(({ text, synthetic }) => (synthetic ? [] : (text ?? []))).join('\n');
    return {
      name,
      kind,
      session,
      folder: cwd ?? info?.directory ?? process.cwd(),
      sources: opencodeDatabases(),
      prompt,
    };
  },
  gate: {
    read(payload) {
      if (fieldsOf(payload).hook_event_name !== 'tool.execute.before') return null;
      const { cwd, input, output } = validate(toolCallSchema, payload, 'usage', 'the event');
      const folder = cwd || process.cwd();
      return { tool: input.tool, input: output.args, session: input.sessionID, folder, openProjects: [folder] };
    },
    answer: (outcome, reason) => (outcome === 'allow' ? null : { deny: reason }),
  },
  answer: (_name, text) => (text === '' ? null : { context: text }),
};
