// A session's scratch pad. A session runs on one device, so this stays there, and is never committed.
import * as z from 'zod';
import { CairnError } from '../../core/errors.js';
import { sha256 } from '../../core/hash.js';
import { defineOperation } from '../../core/operation.js';
import { vaultStateFile } from '../../core/vault/device-folders.js';
import { readIfPresent } from '../../core/vault/files.js';
import type { DiskPath } from '../../core/vault/paths.js';
import { createAtomically, writeAtomically } from '../../core/vault/write.js';

export interface WorkingMemory {
  session: string;
  file: string;
  text: string;
}

const MAX_BYTES = 32 * 1024;

function fileOf(root: DiskPath, session: string, version = ''): DiskPath {
  const name = /^[a-z\d][a-z\d_-]{0,60}$/.test(session) ? session : sha256(session).slice(0, 16);
  return vaultStateFile(root, `working/${version && 'replaced/'}${name}${version && `-${version}`}.md`);
}

export function readWorkingMemory(root: DiskPath, session = process.env.CAIRN_SESSION || 'default'): WorkingMemory {
  const file = fileOf(root, session);
  return { session, file, text: readIfPresent(file)?.toString() ?? '' };
}

export const workingMemory = defineOperation(
  z.strictObject({
    session: z
      .string()
      .min(1)
      .max(200)
      .optional()
      .describe("The session's id; by default CAIRN_SESSION, else `default`"),
    text: z.string().optional().describe('Added at the end; leave out to read'),
    replace: z.boolean().default(false).describe('The text takes the place of all that is there'),
  }),
  async ({ root }, { session, text, replace }): Promise<WorkingMemory> => {
    if (text === undefined) return readWorkingMemory(root, session);
    const { withFileLock } = await import('../../core/vault/lock.js');
    return withFileLock(vaultStateFile(root, 'working.lock'), () => {
      const before = readWorkingMemory(root, session);
      const after = `${replace ? '' : before.text}${text.trim()}\n`.trimStart();
      if (Buffer.byteLength(after) > MAX_BYTES)
        throw new CairnError(
          'usage',
          `Working memory holds ${MAX_BYTES / 1024} KB at most. Replace it with a summary.`,
        );
      if (replace && before.text !== '')
        createAtomically(fileOf(root, before.session, sha256(before.text).slice(0, 8)), before.text, { mode: 0o600 });
      writeAtomically(before.file, after, { mode: 0o600 });
      return { ...before, text: after };
    });
  },
);
