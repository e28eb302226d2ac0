// Installed by Cairn. `cairn connect opencode` rewrites this file, and `cairn disconnect opencode` removes it.
import { spawn } from 'node:child_process';

const [PROGRAM, ...ARGS] = ['cairn'];
const GATE = false;
const TIME_LIMIT_MS = 10_000;

export const Cairn = async ({ directory }) => {
  /** Resolves to Cairn's answer, and to nothing whatever goes wrong. */
  const tell = (name, input, output) =>
    new Promise((resolve) => {
      const child = spawn(PROGRAM, [...ARGS, 'hook', 'opencode'], {
        stdio: ['pipe', 'pipe', 'ignore'],
        timeout: TIME_LIMIT_MS,
        windowsHide: true,
      });
      const chunks = [];
      child.stdout.on('data', (chunk) => chunks.push(chunk));
      child.on('error', () => resolve('{}')).on('close', () => resolve(Buffer.concat(chunks).toString() || '{}'));
      child.stdin.on('error', () => {}).end(JSON.stringify({ hook_event_name: name, cwd: directory, input, output }));
    })
      .then(JSON.parse)
      .catch(() => ({}));

  // Asked for once a session, so that the system prompt stays the same and can be cached.
  const contexts = new Map();
  const subagents = new Set();
  const contextOf = (sessionID, name = 'session.created') => {
    if (!contexts.has(sessionID)) contexts.set(sessionID, tell(name, { sessionID }));
    return contexts.get(sessionID);
  };

  return {
    async event({ event: { type, properties } }) {
      if (type === 'session.created' && properties.info?.parentID) subagents.add(properties.info.id);
      if (!contexts.has(properties?.sessionID)) return;
      if (type === 'session.idle') await tell(type, { sessionID: properties.sessionID });
      if (type === 'session.compacted' && contexts.delete(properties.sessionID))
        await contextOf(properties.sessionID, type);
    },
    async 'chat.message'({ sessionID }, { message, parts }) {
      if (subagents.has(sessionID)) return;
      await contextOf(sessionID);
      const typed = parts.filter((part) => part.type === 'text');
      const { context: text } = await tell('chat.message', { sessionID }, { parts: typed });
      // Parts are sorted by id, so this one follows the prompt.
      const id = `${parts.at(-1)?.id ?? 'prt_'}cairn`;
      if (text) parts.push({ id, sessionID, messageID: message.id, type: 'text', synthetic: true, text });
    },
    async 'experimental.chat.system.transform'({ sessionID }, { system }) {
      const { context } = sessionID && !subagents.has(sessionID) ? await contextOf(sessionID) : {};
      if (context) system.push(context);
    },
    async 'experimental.session.compacting'({ sessionID }) {
      if (contexts.has(sessionID)) await tell('experimental.session.compacting', { sessionID });
    },
    async 'tool.execute.before'(input, output) {
      const { deny } = GATE ? await tell('tool.execute.before', input, output) : {};
      if (deny) throw new Error(deny);
    },
    async dispose() {
      await Promise.all([...contexts.keys()].map((sessionID) => tell('dispose', { sessionID })));
    },
  };
};
