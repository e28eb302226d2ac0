// Resuming or forking a session can copy its history into a new file. This finds where the copy ends.
import * as z from 'zod';
import { nameOf } from '../../../../core/vault/paths.js';
import { readRows } from '../../files/json-values.js';
import { perFolder, type SourceFile } from '../../files/source-file.js';
import { isPrompt, type Row } from './claude-code-rows.js';
import { collect, flag, time } from './lenient.js';

export interface Inheritance {
  /** The session that the history came from. */
  from: string;
  /** How many of the first rows are copies. */
  rows: number;
  relation: 'resumed' | 'forked';
}

const turnSchema = z.object({
  type: z.enum(['user', 'assistant']),
  uuid: z.string(),
  timestamp: time,
  isSidechain: flag,
});
type Turn = Pick<Row, 'type' | 'uuid' | 'timestamp' | 'isSidechain'>;

const isTurn = (row: Turn): boolean => (row.type === 'user' || row.type === 'assistant') && !row.isSidechain;

export const sessionName = (file: SourceFile): string => nameOf(file.path).replace(/\.jsonl.*$/i, '');

/** The folder's sessions by their first turn's id, which a copy keeps. */
const sessionsByFirstTurn = perFolder(async (file) => {
  const sessions = new Map<string, SourceFile[]>();
  for (const sibling of file.near('.').filter(({ path }) => /(?:^|\/)(?!agent-)[^/]+\.jsonl$/.test(path))) {
    try {
      for await (const row of readRows(sibling)) {
        const first = turnSchema.safeParse(row).data?.uuid;
        if (first === undefined) continue;
        sessions.set(first, [...(sessions.get(first) ?? []), sibling]);
        break;
      }
    } catch {
      // It is reported when its own turn comes.
    }
  }
  return sessions;
});

export async function findInheritance(
  id: string,
  rows: readonly Row[],
  file: SourceFile,
  parentOf: (session: string) => string | null | undefined,
): Promise<Inheritance | undefined> {
  const ours = rows.filter(isTurn);
  let best: Inheritance | undefined;
  for (const sibling of (await sessionsByFirstTurn(file)).get(ours[0]?.uuid ?? '') ?? []) {
    if (sibling.path === file.path || !/^[\da-f-]{36}$/.test(sessionName(sibling))) continue;
    const theirs = (await collect(readRows(sibling), turnSchema)).filter(isTurn);
    const [ourIds, theirIds] = [ours, theirs].map((turns) => new Set(turns.map((turn) => turn.uuid)));
    const ourNext = ours.find((turn) => !theirIds?.has(turn.uuid));
    const theirNext = theirs.find((turn) => !ourIds?.has(turn.uuid));
    // The original of two sessions ends at their common start, or went on first. It may go on later, so the vault's word counts first.
    const ourParent = parentOf(id);
    const theirParent = parentOf(sessionName(sibling));
    const isOriginal = theirParent === id || ourParent === null;
    const isCopy =
      ourParent === sessionName(sibling) ||
      theirParent === null ||
      !theirNext ||
      (theirNext.timestamp ?? '') < (ourNext?.timestamp ?? '');
    const copied = ourNext && isCopy && !isOriginal ? rows.indexOf(ourNext) : 0;
    if (copied > (best?.rows ?? 0))
      best = { from: sessionName(sibling), rows: copied, relation: theirNext ? 'forked' : 'resumed' };
  }
  const marked = markedInheritance(id, rows);
  return marked && marked.rows > (best?.rows ?? 0) ? marked : best;
}

/** Copied prompts may keep the earlier session's id, while the replies to them get the new one. */
function markedInheritance(id: string, rows: readonly Row[]): Inheritance | undefined {
  const last = rows.findLastIndex((row) => isTurn(row) && row.sessionId && row.sessionId !== id);
  const own = rows.findIndex((row, at) => at > last && isPrompt(row));
  const from = rows[last]?.sessionId;
  return from && own > 0 ? { from, rows: own, relation: 'resumed' } : undefined;
}
