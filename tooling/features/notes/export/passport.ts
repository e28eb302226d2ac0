import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { refreshField } from '../../../core/fields.js';
import { readNote } from '../../../core/note/read.js';
import { asSubsection, closeFence, withoutTitle } from '../../../core/note/sections.js';
import { defineOperation } from '../../../core/operation.js';
import { ELSEWHERE, refuseExposure } from '../../../core/protection/exposure.js';
import { firstBytes, shareBytes } from '../../../core/text/bytes.js';
import { clip, plural } from '../../../core/text/lines.js';
import { shareable } from '../../../core/text/private.js';
import { diskPath, isArchived, type VaultPath } from '../../../core/vault/paths.js';
import { createAtomically } from '../../../core/vault/write.js';
import { selectForExport, selectionFields } from './selection.js';

export interface Passport {
  text: string;
  sources: string[];
  /** How many of the chosen notes did not fit. */
  omitted: number;
}

const ALWAYS_LOADED = ['USER.md', 'MEMORY.md', 'RULES.md', 'AGENTS.md', 'SOUL.md', 'IDENTITY.md'];
/** After those, what is distilled comes before what is raw. */
const TYPE_ORDER = ['room', 'project', 'decision', 'locus', 'fact', 'contact', 'knowledge', 'daily', 'note'];
const OPENING = '# My context\n\nThese are excerpts from my notes, as background for this chat.\n';
const SMALLEST_EXCERPT = 400;
const CLOSING_BYTES = 60;

export const makePassport = defineOperation(
  z.strictObject({
    ...selectionFields,
    budget: z.int().min(500).default(12_000).describe('Bytes at most'),
    refresh: refreshField,
  }),
  async (vault, { budget, refresh, ...selection }): Promise<Passport> => {
    const chosen = (await selectForExport(vault, selection, refresh)).filter(
      (path) => !isArchived(path) && path !== 'CONTEXT.md',
    );
    const rows = await vault.index.read(
      (db) => db.all<{ path: string; type: string }>('SELECT path, type_key AS type FROM notes'),
      { refresh: false },
    );
    const types = new Map(rows.map(({ path, type }) => [path, type]));
    const rank = (path: VaultPath): number => {
      const type = types.get(path) ?? '';
      if (ALWAYS_LOADED.includes(path)) return ALWAYS_LOADED.indexOf(path) - ALWAYS_LOADED.length;
      return type === 'conversation'
        ? TYPE_ORDER.length
        : TYPE_ORDER.indexOf(TYPE_ORDER.includes(type) ? type : 'note');
    };
    const left = budget - Buffer.byteLength(OPENING) - CLOSING_BYTES;
    const sources = chosen.sort((a, b) => rank(a) - rank(b)).slice(0, Math.max(1, Math.floor(left / SMALLEST_EXCERPT)));

    const sections = sources.map((path) => {
      const { title, body, transcript } = readNote(vault.root, path);
      const text = transcript
        ? transcript.messages
            .flatMap(({ role, text: said }) => (role === 'user' ? [`- ${clip(said, 300)}`] : []))
            .join('\n')
        : body;
      const section = `\n## ${clip(title, 80)} (${path})\n\n${asSubsection(withoutTitle(text))}\n`;
      return shareable(section);
    });
    const shares = shareBytes(
      left,
      sections.map((section) => ({ wanted: Buffer.byteLength(section), weight: 1 })),
    );
    const excerpts = sections.map((section, at) => cutTo(section, shares[at] ?? 0));
    const omitted = chosen.length - sources.length;
    return {
      text: OPENING + excerpts.join('') + (omitted > 0 ? `\n(${plural(omitted, 'more note')} did not fit.)\n` : ''),
      sources,
      omitted,
    };
  },
);

function cutTo(text: string, bytes: number): string {
  return Buffer.byteLength(text) <= bytes ? text : `${closeFence(`${firstBytes(text, bytes - 12)}…`)}\n`;
}

export const exportPassport = defineOperation(
  makePassport.input.extend({ out: z.string().optional().describe('A new file') }),
  async (vault, { out }, _context, { out: _out, ...given }): Promise<Passport> => {
    const passport = await makePassport(vault, given);
    if (out !== undefined)
      await refuseExposure(vault.root, { sources: passport.sources, target: diskPath(out), advice: ELSEWHERE });
    if (out === undefined || createAtomically(out, passport.text)) return passport;
    throw new CairnError('exists', `${out} already exists. Choose another name.`);
  },
);
