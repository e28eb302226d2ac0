import fs from 'node:fs';
import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { sha256 } from '../../core/hash.js';
import { decodeText } from '../../core/note/decode.js';
import { withProperties } from '../../core/note/edit.js';
import { parseNote } from '../../core/note/parse.js';
import { defineOperation } from '../../core/operation.js';
import { diffText } from '../../core/text/diff.js';
import { type DiskPath, fromDisk, type VaultPath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import { type Existing, type Writer, writing } from '../notes/index.js';
import { builtInRoot, builtIns, findDefinition, locate, vaultPathOf } from './catalog.js';
import type { Definition } from './definition.js';

const input = z.strictObject({ kind: z.enum(['skill', 'agent']), name: z.string().min(1) });

const textOf = (file: DiskPath): string => decodeText(fs.readFileSync(file)).text;
/** It starts with a letter, so that YAML never reads it as a number. */
const versionOf = ({ file }: Definition): string => `v${sha256(textOf(file)).slice(0, 12)}`;

async function fork(writer: Writer, original: Definition): Promise<VaultPath> {
  const path = fromDisk(builtInRoot(), original.file) as VaultPath;
  const text = textOf(original.file);
  await writer.save(path, (existing) => {
    if (existing) throw new CairnError('exists', `${path} is in the way. Move it first.`);
    return withProperties(text, parseNote(path, Buffer.from(text)), { forked_from: versionOf(original) });
  });
  return path;
}

/** Changes a definition's main file. A built-in is forked first. */
export function editInVault(
  vault: Vault,
  definition: Definition,
  change: (existing: Existing) => string,
): Promise<boolean> {
  return writing(vault, async (writer) => {
    const path = definition.origin === 'built-in' ? await fork(writer, definition) : (definition.path as VaultPath);
    return writer.edit(path, change);
  });
}

export const forkBuiltIn = defineOperation(
  input,
  (vault, { kind, name }): Promise<{ name: string; path: string }> =>
    writing(vault, async (writer) => {
      const found = findDefinition(vault.root, kind, name, null);
      if (found.origin !== 'built-in')
        throw new CairnError('exists', `${found.id} is yours already: edit ${found.path}.`);
      return { name: found.id, path: await fork(writer, found) };
    }),
);

/** Moves a definition, with its folder if it has one, into the archive. */
export async function archiveDefinition(writer: Writer, definition: Definition): Promise<VaultPath> {
  const path = vaultPathOf(definition);
  return definition.folder ? writer.archiveFolder(path) : writer.archive(path);
}

export const resetBuiltIn = defineOperation(
  input,
  (vault, { kind, name }): Promise<{ name: string; archived: string }> =>
    writing(vault, async (writer) => {
      const found = findDefinition(vault.root, kind, name, null);
      if (found.origin !== 'customised')
        throw new CairnError(
          'usage',
          found.origin === 'built-in'
            ? `${found.id} is the default already.`
            : `${found.id} is your own, and has no default.`,
        );
      return { name: found.id, archived: await archiveDefinition(writer, found) };
    }),
);

/** For a fork of a version that is no longer the built-in one: what would change on a reset. */
export function updateOfFork({
  kind,
  id,
  origin,
  properties,
  file,
}: Definition): { version: string; diff: string } | null {
  const original = origin === 'customised' && properties.forked_from ? locate(builtIns(kind), id) : undefined;
  if (!original || properties.forked_from === versionOf(original)) return null;
  return {
    version: versionOf(original),
    diff: diffText(textOf(file).replace(/^forked_from:.*\n/m, ''), textOf(original.file)),
  };
}
