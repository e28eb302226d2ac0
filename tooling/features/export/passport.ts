import * as z from 'zod';
import { readNote } from '../../core/note/read.js';
import { defineOperation, refreshField } from '../../core/operation.js';
import { clip, insideFences, plural, trimBlankLines } from '../../core/text/lines.js';
import { withoutPrivate } from '../../core/text/private.js';
import { redactSecrets } from '../../core/text/secrets.js';
import { isArchived, type VaultPath } from '../../core/vault/paths.js';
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
  'export --passport',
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
    let left = budget - Buffer.byteLength(OPENING) - CLOSING_BYTES;
    const sources = chosen.sort((a, b) => rank(a) - rank(b)).slice(0, Math.max(1, Math.floor(left / SMALLEST_EXCERPT)));

    const sections = sources.map((path) => {
      const { title, body, transcript } = readNote(vault.root, path);
      const text = transcript
        ? transcript.messages
            .flatMap(({ role, text: said }) => (role === 'user' ? [`- ${clip(said, 300)}`] : []))
            .join('\n')
        : body;
      const section = `\n## ${clip(title, 80)} (${path})\n\n${asSubsection(text)}\n`;
      return redactSecrets(withoutPrivate(section, true)).text;
    });
    // Short notes take what they need, and long ones share the rest, so that none crowds out the others.
    const byLength = [...sections.keys()].sort(
      (a, b) => Buffer.byteLength(sections[a] ?? '') - Buffer.byteLength(sections[b] ?? ''),
    );
    for (const [done, at] of byLength.entries()) {
      sections[at] = cutTo(sections[at] ?? '', Math.floor(left / (sections.length - done)));
      left -= Buffer.byteLength(sections[at]);
    }
    const omitted = chosen.length - sources.length;
    return {
      text: OPENING + sections.join('') + (omitted > 0 ? `\n(${plural(omitted, 'more note')} did not fit.)\n` : ''),
      sources,
      omitted,
    };
  },
);

/** Drops the title, and lowers the headings below the passport's own. */
function asSubsection(text: string): string {
  const lines = trimBlankLines(text.replace(/^\s*# .*/, '')).split('\n');
  const inCode = insideFences(lines);
  return lines.map((line, at) => (inCode[at] ? line : line.replace(/^#{1,2} /, '### '))).join('\n');
}

function cutTo(text: string, bytes: number): string {
  if (Buffer.byteLength(text) <= bytes) return text;
  const start = Buffer.from(text)
    .toString('utf8', 0, Math.max(0, bytes - 12))
    .replace(/\s\S{0,30}$|\ufffd$/, '');
  return `${start}…\n${insideFences(start.split('\n')).at(-1) ? '```\n' : ''}`;
}
