import fs from 'node:fs';
import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { refreshField } from '../../../core/fields.js';
import type { Database } from '../../../core/index/database.js';
import { LinkGraph } from '../../../core/index/link-graph.js';
import { composeNote } from '../../../core/note/compose.js';
import { decodeLosslessly, encodeLike } from '../../../core/note/decode.js';
import { parseNote } from '../../../core/note/parse.js';
import { rewriteLinks } from '../../../core/note/relink.js';
import { defineOperation } from '../../../core/operation.js';
import { refuseExposureUnder } from '../../../core/protection/exposure.js';
import { foldName } from '../../../core/text/fold.js';
import { clip } from '../../../core/text/lines.js';
import { firstFreeName } from '../../../core/vault/archive.js';
import { diskPath, fromDisk, isNotePath, nameOf, realPath, toDisk, type VaultPath } from '../../../core/vault/paths.js';
import { writeAtomically } from '../../../core/vault/write.js';
import { retargeter } from '../index.js';
import { pathTest, type Selection, selectForExport, selectionFields } from './selection.js';

export interface ExportReport {
  /** The folder's absolute path. */
  out: string;
  notes: number;
  attachments: number;
  dryRun: boolean;
}

export const exportVault = defineOperation(
  z.strictObject({
    out: z.string().min(1),
    ...selectionFields,
    minimal: z.boolean().default(false).describe("Only each note's title, type, tags and opening words"),
    flatten: z.boolean().default(false).describe('Put all files in one folder'),
    dryRun: z.boolean().default(false),
    refresh: refreshField,
  }),
  async (vault, { out: given, minimal, flatten, dryRun, refresh, ...selection }): Promise<ExportReport> => {
    const out = realPath(diskPath(given));
    if (fromDisk(vault.root, out) !== null)
      throw new CairnError('unsafe-output', `${out} is inside the vault. Export to a folder outside it.`);
    if (fs.existsSync(out) && (!fs.statSync(out).isDirectory() || fs.readdirSync(out).length > 0)) {
      throw new CairnError('unsafe-output', `${out} is not empty. Give --out a new or empty folder.`);
    }
    const notes = (await selectForExport(vault, selection, refresh)).sort();
    if (notes.length === 0) throw new CairnError('not-found', 'No note matches, so nothing was exported.');
    const attachments = minimal
      ? []
      : await vault.index.read((db) => attachmentsFor(db, new LinkGraph(db), notes, selection), { refresh: false });
    const paths = [...notes, ...attachments];
    await refuseExposureUnder(vault.root, paths, out);
    return vault.index.read(
      (db) => {
        const graph = new LinkGraph(db);
        const moves = flatten ? flatNames(paths) : new Map<VaultPath, VaultPath>();
        const retarget = retargeter(graph, moves);
        for (const [done, path] of dryRun ? [] : paths.entries()) {
          let content: Buffer | string = fs.readFileSync(toDisk(vault.root, path));
          const hasLinksToMend = flatten && graph.linksFrom(path).some((link) => retarget(path, link) !== undefined);
          const text = hasLinksToMend ? decodeLosslessly(content) : null;
          if (minimal) content = preview(path, content);
          else if (text !== null)
            content = encodeLike(
              content,
              rewriteLinks(text, parseNote(path, content), (link) => retarget(path, link)),
            );
          writeAtomically(diskPath(out, moves.get(path) ?? path), content, { durable: false });
          vault.progress('Exporting', done + 1, paths.length);
        }
        return { out, notes: notes.length, attachments: attachments.length, dryRun };
      },
      { refresh: false },
    );
  },
);

/** The files that the notes link to, and unless only recent notes are wanted, all others in scope. */
function attachmentsFor(
  db: Database,
  graph: LinkGraph,
  notes: readonly VaultPath[],
  selection: Selection,
): VaultPath[] {
  const { isInScope, isExcluded } = pathTest(selection);
  const isEverything = selection.scope.length === 0 && selection.since === undefined;
  const linked = new Set(
    isEverything ? [] : notes.flatMap((path) => graph.linksFrom(path).map((link) => graph.resolve(path, link))),
  );
  const others = db.column<VaultPath>('SELECT path FROM files WHERE id NOT IN (SELECT file FROM notes) ORDER BY path');
  return others.filter(
    (path) =>
      !isExcluded(path) &&
      (linked.has(path) || (selection.since === undefined && isInScope(path))) &&
      (isEverything || !isNotePath(path)),
  );
}

/** A file keeps its name if no other has it. Otherwise its folders become part of the name. */
function flatNames(paths: readonly VaultPath[]): Map<VaultPath, VaultPath> {
  const counts = new Map<string, number>();
  for (const path of paths) counts.set(foldName(nameOf(path)), (counts.get(foldName(nameOf(path))) ?? 0) + 1);
  const taken = new Set<string>();
  return new Map(
    paths.map((path) => {
      const wanted = counts.get(foldName(nameOf(path))) === 1 ? nameOf(path) : path.split('/').slice(-4).join(' - ');
      const name = firstFreeName(wanted, (candidate) => taken.has(foldName(candidate)));
      taken.add(foldName(name));
      return [path, name as VaultPath];
    }),
  );
}

function preview(path: VaultPath, bytes: Buffer): string {
  const { title, type, tags, summary, transcript } = parseNote(path, bytes);
  const opening = transcript ? clip(transcript.messages.find(({ role }) => role === 'user')?.text ?? '', 300) : summary;
  return composeNote({ title, type, tags: tags.length > 0 ? tags : undefined }, opening);
}
