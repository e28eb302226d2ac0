import fs from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import * as z from 'zod';
import { CLIENT_NAMES, clientFolder } from '../../../core/client-folders.js';
import { CairnError } from '../../../core/errors.js';
import { defineOperation } from '../../../core/operation.js';
import { DeviceState } from '../../../core/vault/device-state.js';
import { childOf, type DiskPath, toDisk, type VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { Writer, writing } from '../../notes/index.js';
import { definitionsOf, locate } from '../catalog.js';
import type { Definition } from '../definition.js';
import { installedFiles } from '../installed.js';
import { filesOf, MAIN_FILE } from '../package.js';
import { describeFlag } from '../scan.js';
import { trustSkill } from '../trust.js';
import { type Candidate, findCandidates, MAX_SKILLS, type Vetted, vet } from './candidates.js';
import { hashesOf, type Provenance, readProvenance, writeProvenance } from './provenance.js';
import { guardAllowing, type Source, withSource } from './source.js';
import { tapAddress } from './taps.js';

export interface SkillImport {
  imported: { name: string; path: string; license: string | null; warnings: string[] }[];
  unchanged: string[];
  skipped: { name: string; reason: string }[];
  dryRun: boolean;
}

export const gateFields = {
  force: z.boolean().default(false).describe('Take a skill that the scan has flagged'),
  anyLicense: z.boolean().default(false).describe('Take a skill whatever its licence'),
  allowHosts: z.array(z.string().min(1)).default([]).describe('Hosts that may have a private address'),
  dryRun: z.boolean().default(false),
};

const input = z
  .strictObject({
    source: z.string().min(1).optional().describe('A file, a folder, a URL, a git repository, or TAP/SKILL'),
    clients: z.boolean().default(false).describe("From the coding agents' own folders on this device"),
    ref: z.string().min(1).optional(),
    paths: z.array(z.string().min(1)).default([]).describe('Globs for the folders to take'),
    ...gateFields,
  })
  .refine(({ source, clients }) => (source === undefined) === clients, 'needs a source, or --clients');

/** The sources that the person has named on this device. One that came by sync does not make an update trusted. */
export const ownSources = (root: DiskPath): DeviceState<string> => new DeviceState(root, 'skill-source', z.string());

export function installedIn(root: DiskPath): (source: Source, path: string) => boolean {
  const installed = installedFiles(root);
  return ({ folder }, path) => folder !== undefined && installed.has(join(folder, path, MAIN_FILE));
}

export function provenanceOf(
  { address, ref, commit }: Source,
  { path }: Candidate,
  { files, license }: Vetted,
): Provenance {
  return { source: address, ref, path, commit, license, ...hashesOf(files) };
}

export const importSkills = defineOperation(input, async (vault, options): Promise<SkillImport> => {
  const report: SkillImport = { imported: [], unchanged: [], skipped: [], dryRun: options.dryRun };
  const guard = guardAllowing(options.allowHosts, !options.dryRun);
  const tap =
    options.source === undefined || fs.existsSync(options.source) ? undefined : tapAddress(vault, options.source);
  const folders = [...CLIENT_NAMES.map((client) => clientFolder(client)), join(os.homedir(), '.agents')].map((folder) =>
    join(folder, 'skills'),
  );
  const isInstalled = installedIn(vault.root);
  let found = 0;
  for (const address of options.source === undefined
    ? folders.filter((folder) => fs.existsSync(folder))
    : [tap?.url ?? options.source]) {
    await withSource(address, options.ref, guard, async (source) => {
      // A client keeps what it ships with in a hidden folder.
      const candidates = findCandidates(source, [...options.paths, ...(tap?.paths ?? [])]).filter(
        ({ path }) => (!options.clients || !path.startsWith('.')) && !isInstalled(source, path),
      );
      found += candidates.length;
      if (found > MAX_SKILLS)
        throw new CairnError('invalid', `${address} holds more than ${MAX_SKILLS} skills. Choose some with --paths.`);
      await writing(vault, (writer) => takeAll(writer, source, candidates, options, report), options.dryRun);
    });
  }
  if (found === 0)
    throw new CairnError(
      'nothing-imported',
      `No skill was found in ${options.source ?? "the clients' folders"}${options.paths.length > 0 ? ' at those paths' : ''}.`,
      report,
    );
  return report;
});

async function takeAll(
  writer: Writer,
  source: Source,
  candidates: readonly Candidate[],
  options: z.output<typeof input>,
  report: SkillImport,
): Promise<void> {
  const { vault } = writer;
  const existing = definitionsOf(vault.root, 'skill', null);
  for (const [done, candidate] of candidates.entries()) {
    try {
      const skill = await vet(source, candidate, options);
      const provenance = provenanceOf(source, candidate, skill);
      if (report.imported.some(({ name }) => name === skill.id))
        throw new CairnError('exists', `another skill of this import is called ${skill.id} too`);
      if (isPresent(locate(existing, skill.id), provenance)) {
        report.unchanged.push(skill.id);
        continue;
      }
      const path = await store(writer, skill, provenance);
      report.imported.push({
        name: skill.id,
        path,
        license: skill.license,
        warnings: [
          ...skill.warnings,
          ...skill.flags.map(describeFlag),
          ...(candidate.hidden?.length
            ? [`hidden files are left out: ${candidate.hidden.slice(0, 10).join(', ')}`]
            : []),
          ...(skill.properties.tools ? ['it has `tools`, as an agent does; an agent belongs in agents/'] : []),
        ],
      });
    } catch (error) {
      if (!(error instanceof CairnError)) throw error;
      report.skipped.push({ name: candidate.path || candidate.name, reason: error.message.replaceAll('\n', ' ') });
    }
    vault.progress('Importing skills', done + 1, candidates.length);
  }
}

/** Throws when the name is taken by something else. */
function isPresent(existing: Definition | undefined, { hash, source }: Provenance): boolean {
  if (!existing) return false;
  if (existing.origin !== 'vault') throw new CairnError('exists', `${existing.id} is the name of a built-in`);
  const before = readProvenance(existing);
  if (before?.hash === hash || hashesOf(filesOf(existing)).hash === hash) return true;
  throw new CairnError(
    'exists',
    before?.source === source
      ? `it has changed at its source; \`cairn skill update ${existing.id}\` shows how`
      : `the vault has another ${existing.id}, at ${existing.path}`,
  );
}

/** Every file is checked before one is written, and SKILL.md comes last, so that half a skill never counts as one. */
async function store(writer: Writer, { id, files }: Vetted, provenance: Provenance): Promise<string> {
  const vault: Vault = writer.vault;
  const folder = `skills/${id}` as VaultPath;
  const ordered = files.toSorted((a, b) => Number(a.path === MAIN_FILE) - Number(b.path === MAIN_FILE));
  const trial = new Writer(vault, true);
  for (const { path, bytes } of ordered) await trial.put(childOf(folder, path), bytes);
  if (writer.dryRun) return childOf(folder, MAIN_FILE);
  const isInTheWay =
    fs.existsSync(toDisk(vault.root, folder)) &&
    readProvenance({ folder: toDisk(vault.root, folder) })?.hash !== provenance.hash;
  if (isInTheWay && fs.readdirSync(toDisk(vault.root, folder)).length > 0)
    throw new CairnError('exists', `the folder ${folder} is in the way`);
  writeProvenance(toDisk(vault.root, folder), provenance);
  for (const { path, bytes, isExecutable } of ordered) await writer.put(childOf(folder, path), bytes, isExecutable);
  // What else the folder holds may have come by sync.
  if (
    hashesOf(filesOf({ file: toDisk(vault.root, folder), folder: toDisk(vault.root, folder) })).hash === provenance.hash
  )
    trustSkill(vault.root, id);
  ownSources(vault.root).set(id, JSON.stringify([provenance.source, provenance.ref, provenance.path]));
  return childOf(folder, MAIN_FILE);
}
