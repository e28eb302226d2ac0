import { basename } from 'node:path';
import * as z from 'zod';
import { CairnError, messageOf } from '../../../core/errors.js';
import { factKey, factPath, MAX_FACT_CHARS } from '../../../core/note/fact.js';
import { wikilink } from '../../../core/note/link.js';
import { parseNote } from '../../../core/note/parse.js';
import { defineOperation } from '../../../core/operation.js';
import { refuseExposure } from '../../../core/protection/exposure.js';
import { today } from '../../../core/text/dates.js';
import { withoutPrivate } from '../../../core/text/private.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { diskPath, fromDisk, isArchived, realPath, type VaultPath } from '../../../core/vault/paths.js';
import { writing } from '../../notes/index.js';
import { selectFacts } from './store.js';
import { storeFact } from './write.js';

export interface FactImport {
  added: number;
  /** Already known, or once known and since forgotten. */
  unchanged: number;
  facts: { path: string; text: string }[];
  skipped: { line: number; reason: string }[];
  dryRun: boolean;
}

const CATEGORIES: [category: string, heading: RegExp][] = [
  ['preference', /prefer|style|likes/i],
  ['profile', /profile|about (?:me|the user)|personal/i],
  ['architecture', /architect/i],
  ['decision', /decision|settled/i],
  ['pattern', /pattern|convention/i],
  ['gotcha', /gotcha|pitfall|caveat|lesson/i],
  ['error', /\berrors?\b|\bfixes\b|troubleshoot/i],
  ['project', /project/i],
];

/** Under such a heading a line alone would say the opposite of what is meant. */
const REVERSES = /\b(?:not?|never|don['’]?ts?|avoid|dislikes?|hate|deprecated|obsolete|outdated|former|rejected)\b/i;

export const importFacts = defineOperation(
  z.strictObject({
    file: z.string().min(1).optional().describe("By default the vault's MEMORY.md"),
    project: z.string().min(1).optional(),
    dryRun: z.boolean().default(false),
  }),
  async (vault, { file, project, dryRun }): Promise<FactImport> => {
    const path = file === undefined ? diskPath(vault.root, 'MEMORY.md') : realPath(diskPath(file));
    const bytes = readIfPresent(path);
    if (!bytes) throw new CairnError('not-found', `There is no file ${path}. Name one: \`cairn memory import FILE\`.`);
    const inVault = fromDisk(vault.root, path);
    const { body, bodyLine, properties } = parseNote(basename(path) as VaultPath, bytes);
    if (properties.third_party === true)
      throw new CairnError('blocked', `${path} holds what others wrote, which is not taken for your facts.`);
    await refuseExposure(vault.root, {
      sources: inVault ? [inVault] : [],
      target: diskPath(vault.root, factPath(body)),
      advice: 'Protect facts/ in the same way, or import a copy from outside the vault.',
    });
    const statements = (await import('./split.js'))
      .splitStatements(withoutPrivate(body, true))
      .filter(({ text }) => text !== '[private]');
    const report: FactImport = { added: 0, unchanged: 0, facts: [], skipped: [], dryRun };
    await writing(
      vault,
      async (writer) => {
        const known = await vault.index.read((db) => selectFacts(db, vault.root), { refresh: true });
        const keys = new Set(known.map(({ key }) => key));
        const live: { path: VaultPath; key: string }[] = known.filter((fact) => !isArchived(fact.path));
        for (const { line, headings, text: written } of statements) {
          const lead = headings.findLast((heading) => REVERSES.test(heading));
          const text = lead ? `${lead}: ${written}` : written;
          const key = factKey(text);
          report.unchanged += Number(keys.has(key));
          if (keys.has(key) && !live.some((fact) => fact.key === key)) continue;
          try {
            if (text.length > MAX_FACT_CHARS)
              throw new CairnError('usage', `it is longer than ${MAX_FACT_CHARS} characters`);
            const sources = [inVault ? wikilink(inVault) : basename(path)];
            const fact = {
              text,
              created: today(),
              sources,
              projects: project ? [project] : [],
              ...labelsFrom(headings),
            };
            const stored = await storeFact(writer, fact, live);
            if (!stored.added) continue;
            report.facts.push({ path: stored.path, text });
            live.push({ path: stored.path as VaultPath, key });
            keys.add(key);
          } catch (error) {
            if (!(error instanceof CairnError)) throw error;
            report.skipped.push({ line: bodyLine + line - 1, reason: messageOf(error).split('\n').at(-1) ?? '' });
          }
        }
      },
      dryRun,
    );
    return { ...report, added: report.facts.length };
  },
);

/** The nearest heading that names a category gives it. The nearest of all becomes a tag, so that its subject is kept. */
function labelsFrom(headings: readonly string[]): { category: string | undefined; tags: string[] } {
  const telling = headings.filter((heading) => !/\bmemory\b/i.test(heading)).reverse();
  const [category] = telling.flatMap((heading) => CATEGORIES.find(([, pattern]) => pattern.test(heading))?.[0] ?? []);
  const tag = telling[0]
    ?.toLowerCase()
    .match(/[\p{L}\p{N}]+/gu)
    ?.slice(0, 5)
    .join('-');
  return { category, tags: tag ? [tag] : [] };
}
