import * as z from 'zod';
import { refreshField } from '../../../core/fields.js';
import { readNoteIfPresent } from '../../../core/note/read.js';
import { defineOperation } from '../../../core/operation.js';
import { trimBlankLines } from '../../../core/text/lines.js';
import type { VaultPath } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';
import { listFacts } from '../facts/list.js';
import { type Fact, isAboutPerson } from '../facts/store.js';

/** A file that the person writes, and the facts that go with it. */
export interface LongTermMemory {
  path: string;
  text: string;
  facts: Fact[];
}

async function withFacts(
  vault: Vault,
  path: string,
  refresh: boolean,
  isWanted: (fact: Fact) => boolean,
): Promise<LongTermMemory> {
  const text = trimBlankLines(readNoteIfPresent(vault.root, path as VaultPath)?.body ?? '');
  return { path, text, facts: (await listFacts(vault, { refresh })).facts.filter(isWanted) };
}

const input = z.strictObject({ refresh: refreshField });

export const showLongTerm = defineOperation(input, (vault, { refresh }) =>
  withFacts(vault, 'MEMORY.md', refresh, () => true),
);

export const showProfile = defineOperation(input, (vault, { refresh }) =>
  withFacts(vault, 'USER.md', refresh, isAboutPerson),
);
