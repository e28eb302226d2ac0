import * as z from 'zod';
import { CairnError } from '../../../core/errors.js';
import { decodeLosslessly } from '../../../core/note/decode.js';
import { defineOperation } from '../../../core/operation.js';
import { diffText } from '../../../core/text/diff.js';
import { childOf, type DiskPath } from '../../../core/vault/paths.js';
import { Writer, writing } from '../../notes/index.js';
import { definitionsOf, findDefinition, vaultPathOf } from '../catalog.js';
import type { Definition } from '../definition.js';
import { filesOf, type SkillFile } from '../package.js';
import { isCleared, trustSkill } from '../trust.js';
import { findCandidates, vet } from './candidates.js';
import { gateFields, installedIn, ownSources, provenanceOf } from './import.js';
import { hashOf, type Provenance, readProvenance, writeProvenance } from './provenance.js';
import { guardAllowing, type Source, withSource } from './source.js';

interface FileChange {
  path: string;
  /** `kept` is a file that both you and the source have changed. */
  status: 'added' | 'changed' | 'removed' | 'kept';
  /** From your version to the source's. */
  diff: string;
  /** Where the text that it replaced is kept, when git does not have it. */
  archived?: string;
}

export interface SkillUpdate {
  skills: { name: string; commit?: string; files: FileChange[] }[];
  skipped: { name: string; reason: string }[];
  dryRun: boolean;
}

const input = z.strictObject({
  names: z.array(z.string().min(1)).default([]).describe('By default all that were imported'),
  overwrite: z
    .boolean()
    .default(false)
    .describe("Take the source's version of a file that you have edited, and archive yours"),
  ...gateFields,
});

type Options = z.output<typeof input>;

export const updateSkills = defineOperation(input, async (vault, options): Promise<SkillUpdate> => {
  const { names, dryRun } = options;
  const report: SkillUpdate = { skills: [], skipped: [], dryRun };
  const chosen =
    names.length > 0
      ? names.map((name) => findDefinition(vault.root, 'skill', name, null))
      : definitionsOf(vault.root, 'skill', null);
  const attempt = (skills: readonly Definition[], work: Promise<unknown>): Promise<unknown> =>
    work.catch((error: unknown) => {
      if (!(error instanceof CairnError)) throw error;
      report.skipped.push(...skills.map(({ id }) => ({ name: id, reason: error.message })));
    });
  const bySource = new Map<string, [Definition, Provenance][]>();
  for (const skill of chosen) {
    const provenance = readProvenance(skill);
    const key = JSON.stringify([provenance?.source, provenance?.ref]);
    if (provenance) bySource.set(key, [...(bySource.get(key) ?? []), [skill, provenance]]);
    else if (names.length > 0)
      report.skipped.push({ name: skill.id, reason: 'it was not imported, so it has no source' });
  }
  for (const group of bySource.values()) {
    const { source: address = '', ref } = group[0]?.[1] ?? {};
    const updateAll = async (source: Source): Promise<void> => {
      for (const [skill, before] of group)
        await attempt(
          [skill],
          writing(
            vault,
            async (writer) => report.skills.push(await update(writer, source, skill, before, options)),
            dryRun,
          ),
        );
    };
    await attempt(
      group.map(([skill]) => skill),
      withSource(address, ref, guardAllowing(options.allowHosts, !dryRun), updateAll),
    );
  }
  return report;
});

function compare(
  path: string,
  own: SkillFile | undefined,
  theirs: SkillFile | undefined,
  imported: string | undefined,
  overwrite: boolean,
): FileChange[] {
  const mine = own && hashOf(own);
  const upstream = theirs && hashOf(theirs);
  if (upstream === imported || upstream === mine) return [];
  const [before, after] = [own, theirs].map((file) => (file ? decodeLosslessly(file.bytes) : ''));
  const diff = typeof before === 'string' && typeof after === 'string' ? diffText(before, after) : '(binary)';
  return [
    { path, diff, status: mine !== imported && !overwrite ? 'kept' : theirs ? (own ? 'changed' : 'added') : 'removed' },
  ];
}

async function update(
  writer: Writer,
  source: Source,
  skill: Definition,
  before: Provenance,
  options: Options,
): Promise<SkillUpdate['skills'][number]> {
  const { root } = writer.vault;
  const candidate = findCandidates(source, []).find(({ path }) => path === before.path);
  if (!candidate) throw new CairnError('not-found', `${source.address} no longer has it`);
  // Its source was a client's folder, which `install` now keeps.
  if (installedIn(root)(source, candidate.path)) return { name: skill.id, commit: before.commit, files: [] };
  const unchecked = await vet(source, candidate, { force: true, anyLicense: true });
  const after = provenanceOf(source, candidate, unchecked);
  if (after.hash === before.hash && Object.entries(after.files).every(([path, hash]) => before.files[path] === hash))
    return { name: skill.id, commit: before.commit, files: [] };
  const theirs = await vet(source, candidate, { ...options, acceptedLicence: before.license });
  if (theirs.id !== skill.id)
    throw new CairnError('invalid', `its source now calls it ${theirs.id}; import that, and delete this one`);

  const folder = vaultPathOf(skill);
  const own = filesOf(skill);
  const find = (files: readonly SkillFile[], path: string): SkillFile | undefined =>
    files.find((file) => file.path === path);
  const paths = new Set([...own, ...theirs.files].map(({ path }) => path));
  const changes = [...paths].flatMap((path) =>
    compare(path, find(own, path), find(theirs.files, path), before.files[path], options.overwrite),
  );
  const wasTrusted =
    isCleared(root, skill, own) &&
    ownSources(root).get(skill.id) === JSON.stringify([before.source, before.ref, before.path]);
  for (const target of [new Writer(writer.vault, true), writer]) {
    for (const change of changes.filter(({ status }) => status !== 'kept')) {
      const { path, status } = change;
      const file = find(theirs.files, path);
      const place = childOf(folder, path);
      const mine = find(own, path);
      if (status === 'changed' && mine) change.archived = await target.keepUnlessCommitted(place);
      await (file ? target.put(place, file.bytes, file.isExecutable) : target.archive(place));
    }
  }
  // A file that was kept remembers what it started from, so that the next update offers the change again.
  const kept = changes.filter(({ status }) => status === 'kept').map(({ path }) => [path, before.files[path]] as const);
  const files = Object.fromEntries(
    [...Object.entries(after.files), ...kept].map(([path, hash]) => [path, hash ?? 'none']),
  );
  if (!writer.dryRun)
    writeProvenance(skill.folder as DiskPath, { ...after, files, hash: kept.length > 0 ? before.hash : after.hash });
  if (!writer.dryRun && wasTrusted) trustSkill(root, skill.id);
  return { name: skill.id, commit: after.commit, files: changes };
}
