// Small conversations in each provider's shape.
import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';
import { folderWith, vaultWith } from './files.js';

export const at = (minute) => new Date(Date.UTC(2025, 2, 3, 10, minute)).toISOString();
export const jsonl = (...rows) => `${rows.map((row) => JSON.stringify(row)).join('\n')}\n`;

/** Cairn's own format. Strings alternate between the person and the assistant, a minute apart. */
export function chat(id, messages, extra = {}) {
  const toMessage = (item, n) => ({
    role: n % 2 ? 'assistant' : 'user',
    time: at(n),
    ...(typeof item === 'string' ? { text: item } : item),
  });
  return { provider: 'demo', id, title: `Chat ${id}`, messages: messages.map(toMessage), ...extra };
}

/** A folder of sources. Whatever is not text or bytes is written as JSON. */
export function sources(files) {
  const encode = (value) => (typeof value === 'string' || Buffer.isBuffer(value) ? value : JSON.stringify(value));
  return folderWith(Object.fromEntries(Object.entries(files).map(([name, value]) => [name, encode(value)])));
}

export function zip(files) {
  const archive = new yazl.ZipFile();
  for (const [name, value] of Object.entries(files))
    archive.addBuffer(Buffer.isBuffer(value) ? value : Buffer.from(JSON.stringify(value)), name);
  archive.end();
  return buffer(archive.outputStream);
}

/** `role: text` for each message, with the tool's name or the kind of system message in place of those roles. */
export const said = ({ messages }) =>
  messages.map(({ role, kind, tool, text }) => `${tool?.name ?? kind ?? role}: ${text}`);

/** Imports sources into a new vault, and returns its conversations by id. */
export async function imported(files, vaultFiles = {}) {
  const vault = await vaultWith(vaultFiles);
  const report = await vault.import([typeof files === 'string' ? files : sources(files)]);
  const shown = await Promise.all(
    (await vault.list({ type: 'conversation' })).notes.map(({ path }) => vault.show(path)),
  );
  return { vault, report, note: shown[0], notes: Object.fromEntries(shown.map((note) => [note.id, note])) };
}

/** Claude Code rows, each the child of the one before unless it says otherwise. */
export function claudeCodeLog(sessionId, rows) {
  let parentUuid = null;
  const complete = ({ user, assistant, id, usage, model = 'opus', ...row }, n) => {
    const message = user ? { role: 'user', content: user } : assistant && { id, model, usage, content: assistant };
    const full = {
      type: user ? 'user' : 'assistant',
      uuid: `row${n}`,
      parentUuid,
      sessionId,
      cwd: '/work/app',
      timestamp: at(n),
      message,
      ...row,
    };
    parentUuid = full.uuid;
    return full;
  };
  return jsonl(...rows.map(complete));
}
