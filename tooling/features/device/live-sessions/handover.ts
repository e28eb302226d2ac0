import { basename } from 'node:path';
import * as z from 'zod';
import { liveSessions } from '../../../core/conversation/live.js';
import { CairnError, messageOf } from '../../../core/errors.js';
import { refreshField } from '../../../core/fields.js';
import { findConversation } from '../../../core/index/catalog.js';
import type { Database } from '../../../core/index/database.js';
import { defineOperation } from '../../../core/operation.js';
import { shareable } from '../../../core/text/private.js';
import type { Vault } from '../../../core/vault/vault.js';
import {
  folderTest,
  type Handover,
  handoverAbout,
  handoverLines,
  handoverOf,
  projectHandover,
  scopeOf,
} from '../../memory/handover/index.js';
import { sessionsBehind } from './behind.js';
import { catchUp, importSession } from './catch-up.js';
import { type Unreported, unreportedSessions } from './unreported.js';

export interface HandoverReport {
  /** Null when the project has no session with work in it. */
  handover: Handover | null;
  /** As an agent is given it. */
  text: string;
  warnings: string[];
}

/** Saves what the project's clients have written since Cairn last looked. */
async function saveLatest(vault: Vault, project: string): Promise<string[]> {
  if (!vault.settings().hooks.archive) return [];
  const warnings = await catchUp(vault, await sessionsBehind(vault, project));
  const [scope, archived] = await vault.index.read(
    (db) => {
      const sql = 'SELECT sessions.id FROM sessions JOIN notes USING (file) WHERE archived';
      return [scopeOf(db, vault.root, project), db.column<string>(sql)] as const;
    },
    { refresh: false },
  );
  if (!scope.project) return warnings;
  const reported = liveSessions(vault.root).all();
  const saved = new Map(
    [...reported.values()].map((live) => [live.sources[0], Math.max(live.archived, live.caughtUp)]),
  );
  // Naming a source would bring back a session that the person has archived. Gemini's file has only the start of the id.
  const isWanted = ({ id, sources: [file = ''], time }: Unreported): boolean =>
    (id !== undefined || time > (saved.get(file) ?? 0)) &&
    !archived.some(
      (gone) => gone === id || basename(file).includes(gone) || file.includes(`-${gone.slice(0, 8)}.json`),
    );
  for (const { id, sources } of unreportedSessions(folderTest(vault.root, scope)).filter(isWanted))
    warnings.push(...(await importSession(vault, id, sources)));
  return warnings;
}

function namedHandover(db: Database, { root }: Vault, session: string): Handover {
  const [byId] = db.column<string>('SELECT path FROM sessions JOIN notes USING (file) WHERE sessions.id = ?', session);
  const path = byId ?? findConversation(db, session);
  const handover = handoverOf(db, root, path);
  if (handover) return handover;
  throw new CairnError('not-found', `${path} is not a session, or is archived. \`cairn sessions\` lists them.`);
}

export const handOver = defineOperation(
  z
    .strictObject({
      session: z.string().min(1).optional().describe("A session's note or id; by default the project's last"),
      project: z.string().min(1).optional().describe("A project's name or folder; by default the working folder"),
      refresh: refreshField,
    })
    .refine(({ session, project }) => !(session && project), 'give a session or a project, not both'),
  async (vault, { session, project = '.', refresh }): Promise<HandoverReport> => {
    if (refresh) await vault.index.refresh();
    // What the vault already has is still worth handing over.
    const warnings = refresh ? await saveLatest(vault, project).catch((error: unknown) => [messageOf(error)]) : [];
    const handover = await vault.index.read(
      (db) =>
        session ? namedHandover(db, vault, session) : projectHandover(db, vault.root, scopeOf(db, vault.root, project)),
      { refresh: false },
    );
    const lines = handover ? [`From ${handover.path} (${handoverAbout(handover)})`, ...handoverLines(handover)] : [];
    return { handover, text: shareable(lines.join('\n')), warnings };
  },
);
