// `cairn import` as a whole: the sources, then the coding agents' own memories, then what can be learnt from both.
import * as z from 'zod';
import { defineOperation } from '../../../core/operation.js';
import type { Vault } from '../../../core/vault/vault.js';
import { type ImportReport, importInput, importSources, requireImported, setFollowing } from '../../import/index.js';
import type { MemoryReport } from '../../memory/client-memories/index.js';
import type { Learned } from './learn.js';

export interface FullImport extends ImportReport {
  /** Each is present when it was asked for. A dry run learns nothing, since it writes no conversation. */
  memories?: MemoryReport;
  learned?: Learned;
}

/** Both are off unless asked for, as a program that calls `import` expects. The command line asks for them. */
const steps = {
  memories: z.boolean().default(false).describe("Also bring in the coding agents' own memory files"),
  distill: z.boolean().default(false).describe('Then distil, and say what was learned'),
};
const inputSchema = importInput.extend(steps);
type Input = z.output<typeof inputSchema>;

async function bringIn(vault: Vault, { memories, distill: _distill, ...input }: Input): Promise<FullImport> {
  if (!memories) return (await importSources(vault, input)).report;
  const { importMemories, isMemoryFile } = await import('../../memory/client-memories/index.js');
  const { report, left } = await importSources(vault, input, isMemoryFile);
  return { ...report, memories: await importMemories(vault, input.dryRun, input.paths.length > 0 ? left : undefined) };
}

async function withLearned(vault: Vault, report: FullImport, { distill, dryRun }: Input): Promise<FullImport> {
  return distill && !dryRun ? { ...report, learned: await (await import('./learn.js')).learn(vault) } : report;
}

export const importAndLearn = defineOperation(inputSchema, async (vault, input): Promise<FullImport> => {
  const report = await bringIn(vault, input);
  const { added = 0, updated = 0, unchanged = 0, archived = 0, excluded = 0, skipped = [] } = report.memories ?? {};
  if (added + updated + unchanged + archived + excluded === 0)
    requireImported({ ...report, skipped: [...report.skipped, ...skipped] }, input.paths);
  return withLearned(vault, report, input);
});

export const followHistories = defineOperation(
  z.strictObject({
    follow: z.boolean(),
    paths: z.array(z.string()).max(0, 'following takes no path').optional(),
    ...steps,
  }),
  async (vault, { follow, ...given }): Promise<{ following: false } | (FullImport & { following: true })> => {
    setFollowing(vault.root, follow);
    if (!follow) return { following: false };
    const input = inputSchema.parse(given);
    return { ...(await withLearned(vault, await bringIn(vault, input), input)), following: true };
  },
);
