// Where an imported skill came from. It is kept beside the skill, so that the skill's own files stay as they were.
import * as z from 'zod';
import { sha256 } from '../../../core/hash.js';
import { readJsonIfValid } from '../../../core/vault/files.js';
import { type DiskPath, diskPath } from '../../../core/vault/paths.js';
import { writeAtomically } from '../../../core/vault/write.js';
import type { Definition } from '../definition.js';
import type { SkillFile } from '../package.js';

const provenanceSchema = z.object({
  source: z.string(),
  ref: z.string().optional(),
  /** The skill's folder within the source. */
  path: z.string(),
  commit: z.string().optional(),
  license: z.string().nullable(),
  hash: z.string(),
  files: z.record(z.string(), z.string()),
});

export type Provenance = z.output<typeof provenanceSchema>;

const FILE = '.source.json';

/** Line ends do not count, since git may change them between devices. */
export const hashOf = ({ bytes }: Pick<SkillFile, 'bytes'>): string =>
  sha256(bytes.toString('latin1').replaceAll('\r\n', '\n')).slice(0, 32);

export function hashesOf(files: readonly SkillFile[]): Pick<Provenance, 'hash' | 'files'> {
  const hashes = Object.fromEntries(files.map((file) => [file.path, hashOf(file)]).sort());
  return { hash: sha256(JSON.stringify(hashes)), files: hashes };
}

export function readProvenance({ folder }: Pick<Definition, 'folder'>): Provenance | undefined {
  return folder ? provenanceSchema.safeParse(readJsonIfValid(diskPath(folder, FILE))).data : undefined;
}

export function writeProvenance(folder: DiskPath, provenance: Provenance): void {
  writeAtomically(diskPath(folder, FILE), `${JSON.stringify(provenance, null, 2)}\n`);
}

export function editedFiles({ files: imported }: Provenance, files: readonly SkillFile[]): string[] {
  const now = hashesOf(files).files;
  return [...new Set([...Object.keys(imported), ...Object.keys(now)])].filter((path) => imported[path] !== now[path]);
}
