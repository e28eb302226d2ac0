import fs from 'node:fs';
import { liveSessions } from '../../../core/conversation/live.js';
import type { Vault } from '../../../core/vault/vault.js';
import { hasGone } from './behind.js';

/** Imports one session's transcript, and returns what went wrong. */
export async function importSession(
  vault: Vault,
  id: string | undefined,
  sources: readonly string[],
): Promise<string[]> {
  const present = sources.filter((source) => fs.existsSync(source));
  if (present.length === 0) return [];
  const { runImport } = await import('../../import/chats/index.js');
  const { skipped } = await runImport(vault, present, false, id);
  return skipped.map(({ file, reason }) => `${file}: ${reason}`);
}

/** Saves sessions that hooks have reported, as fast as can be: distilling them is queued for the worker. */
export async function catchUp(vault: Vault, ids: readonly string[]): Promise<string[]> {
  const sessions = liveSessions(vault.root);
  const warnings: string[] = [];
  for (const id of ids) {
    const session = sessions.get(id);
    if (!session) continue;
    const [caughtUp, isOver] = [Date.now(), hasGone(session)];
    warnings.push(...(await importSession(vault, id, session.sources)));
    sessions.update([id], (now) => {
      const settled = isOver && now?.seen === session.seen;
      return now && { ...now, caughtUp, settled, queued: now.queued || settled };
    });
  }
  return warnings;
}
