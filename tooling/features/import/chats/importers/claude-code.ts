import { join } from 'node:path';
import { addTo } from '../../../../core/collections.js';
import type { Threads, Tokens } from '../../../../core/conversation/model.js';
import { sumTokens } from '../../../../core/conversation/model.js';
import { readBytes, type SourceFile } from '../../files/source-file.js';
import type { Conversation, SourceMessage } from '../conversation.js';
import type { Importer, KnownParent } from '../importer.js';
import { findInheritance, sessionName } from './claude-code-history.js';
import { addRow, isPrompt, type Row, rowSchema, typedText } from './claude-code-rows.js';
import { resultOf } from './content-blocks.js';
import { collect } from './lenient.js';
import { threadsOfTree } from './thread.js';

const SESSION_ROWS = /^(?:user|assistant|system|attachment|queue-operation)$/;

export const claudeCode: Importer = {
  log: {
    matches: (row) =>
      ('sessionId' in row && SESSION_ROWS.test(String(row.type))) ||
      'parentUuid' in row ||
      'leafUuid' in row ||
      row.type === 'file-history-snapshot',
    read,
  },
  companions: /(?:^|\/)(?:tool-results\/[^/]+|sessions-index\.json|agent-[\w-]+\.meta\.json)$/,
  histories: (home) => [
    { folder: join(process.env.CLAUDE_CONFIG_DIR || join(home, '.claude'), 'projects'), files: /\.jsonl$/, depth: 6 },
  ],
};

async function read(
  source: AsyncIterable<unknown>,
  file: SourceFile,
  knownParent: KnownParent,
): Promise<Conversation[]> {
  const seen = new Set<string>();
  const all = (await collect(source, rowSchema)).filter(({ uuid }) => !uuid || (!seen.has(uuid) && seen.add(uuid)));
  const name = sessionName(file);
  const lastId = all.findLast((row) => row.sessionId)?.sessionId;
  const isAgentFile = all.some((row) => row.message) && all.every((row) => row.isSidechain || !row.message);
  const isNamedById =
    !isAgentFile &&
    (/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/.test(name) || all.some((row) => row.sessionId === name));
  const id = isNamedById ? name : (lastId ?? name);
  await loadSavedResults(all, file, id);

  const rows = withQueuedPrompts(all.filter((row) => !row.isSidechain));
  const subagents = [...sidechains(all)].map(([agent, own]): Conversation => {
    const parent = { id: own[0]?.sessionId ?? id, relation: 'subagent' } as const;
    return { ...describe(agent, own), parent, ...threadsOf(own, true) };
  });
  if (isAgentFile) return subagents;

  const inherited = await findInheritance(id, rows, file, (session) => knownParent('claude-code', session));
  const own = rows.slice(inherited?.rows);
  const session: Conversation = { ...describe(id, own), title: titleOf(all, own), ...threadsOf(own, false) };
  if (inherited) {
    session.parent = { id: inherited.from, relation: inherited.relation };
    session.branches.unshift({
      kind: 'inherited',
      after: 0,
      messages: threadsOf(rows.slice(0, inherited.rows), false).messages,
    });
  }
  return [session, ...subagents];
}

function describe(id: string, rows: readonly Row[]): Omit<Conversation, keyof Threads> {
  const gitBranch = rows.findLast((row) => row.message && row.gitBranch)?.gitBranch;
  return { provider: 'claude-code', id, project: rows.find((row) => row.cwd)?.cwd, gitBranch, tokens: tokensOf(rows) };
}

function titleOf(all: readonly Row[], own: readonly Row[]): string | null | undefined {
  const ids = new Set(own.map((row) => row.uuid));
  return (
    all.findLast((row) => row.customTitle)?.customTitle ??
    all.findLast((row) => row.aiTitle)?.aiTitle ??
    // A summary may describe another session.
    all.findLast((row) => row.summary && row.leafUuid && ids.has(row.leafUuid))?.summary
  );
}

/** Each row of a reply repeats its usage so far, so the largest figures count, once. */
function tokensOf(rows: readonly Row[]): Tokens {
  const replies = new Map<unknown, Tokens>();
  for (const { message, uuid } of rows) {
    if (!message?.usage) continue;
    const { usage } = message;
    const before = replies.get(message.id ?? uuid) ?? { input: 0, output: 0, cached: 0 };
    replies.set(message.id ?? uuid, {
      input: Math.max(before.input, usage.input_tokens + usage.cache_creation_input_tokens),
      output: Math.max(before.output, usage.output_tokens),
      cached: Math.max(before.cached, usage.cache_read_input_tokens),
    });
  }
  return sumTokens([...replies.values()]);
}

/** Subagents' rows by agent. Older versions name no agent, and then a run goes by its first row. */
function sidechains(rows: readonly Row[]): Map<string, Row[]> {
  const runs = new Map<string, Row[]>();
  const runOf = new Map<unknown, string>();
  let latest: string | undefined;
  for (const row of rows) {
    if (!row.isSidechain || !row.uuid) continue;
    latest = row.agentId ?? runOf.get(row.parentUuid) ?? (row.parentUuid ? latest : undefined) ?? row.uuid;
    runOf.set(row.uuid, latest);
    addTo(runs, latest, row);
  }
  return runs;
}

/** A prompt typed during a turn is always queued, and only sometimes recorded again. Keeps each once. */
function withQueuedPrompts(rows: readonly Row[]): Row[] {
  const waiting: Row[] = [];
  const unrecorded = new Set<Row>();
  for (const row of rows) {
    const typed = typedText(row);
    if (row.operation === 'enqueue' && typed !== '' && !typed.startsWith('/')) {
      waiting.push(row);
      unrecorded.add(row);
    } else if (typed !== '' && (row.type !== 'queue-operation' || row.operation === 'popAll')) {
      // Several queued prompts may be sent as one, or be taken back to the editor.
      const recorded = waiting.find((queued) => typedText(queued) === typed);
      for (const queued of recorded ? [recorded] : waiting.filter((item) => typed.includes(typedText(item)))) {
        waiting.splice(waiting.indexOf(queued), 1);
        unrecorded.delete(queued);
      }
    }
  }
  return rows.filter((row) => row.type !== 'queue-operation' || unrecorded.has(row));
}

/**
 * Rows stay in file order, since parallel calls make siblings and parents can be wrong. Only two prompts that
 * follow the same message are a real fork: the person rewound, or edited.
 */
function threadsOf(rows: readonly Row[], isSubagent: boolean): Threads<SourceMessage> {
  const exchanges = [{ id: '0', parent: '', rows: [] as Row[] }];
  /** For each row, the nearest message at or above it. */
  const anchors = new Map<unknown, string>();
  const parentOfPromptAt = new Map<string, string>();
  for (const row of rows) {
    const anchor = anchors.get(row.parentUuid ?? row.logicalParentUuid);
    if (row.uuid) anchors.set(row.uuid, row.message ? row.uuid : (anchor ?? row.uuid));
    if (isPrompt(row)) {
      const parent = parentOfPromptAt.get(anchor ?? '') ?? String(exchanges.length - 1);
      if (anchor) parentOfPromptAt.set(anchor, parent);
      exchanges.push({ id: String(exchanges.length), parent, rows: [] });
    }
    exchanges.at(-1)?.rows.push(row);
  }
  return threadsOfTree(
    exchanges,
    exchanges.at(-1),
    (thread, exchange) => {
      let previous: Row | undefined;
      for (const row of exchange.rows) {
        addRow(thread, row, previous);
        if (row.type === 'assistant') previous = row;
      }
    },
    isSubagent,
  );
}

/** A large result is a stub that names a file in the session's `tool-results/`. Only that folder is looked in. */
async function loadSavedResults(rows: readonly Row[], file: SourceFile, session: string): Promise<void> {
  for (const block of rows.flatMap((row) => row.message?.content ?? [])) {
    const stub = block.type === 'tool_result' ? resultOf(block).text.slice(0, 1000) : '';
    const name = /saved to:? .*[\\/]tool-results[\\/]([\w-][\w.-]*\w)/i.exec(stub)?.[1];
    const [saved] = name
      ? [`${session}/tool-results/${name}`, `../tool-results/${name}`].flatMap((path) => file.near(path))
      : [];
    if (saved) block.content = await readBytes(saved).then(String, () => block.content);
  }
}
