// One ranking over several vaults.

import * as z from 'zod';
import { messageOf } from '../../../core/errors.js';
import { durationField } from '../../../core/fields.js';
import { defineOperation } from '../../../core/operation.js';
import { membersOf, SELF } from '../../../core/vault/members.js';
import type { Vault } from '../../../core/vault/vault.js';
import {
  type Counted,
  type Excerpt,
  rarity,
  type SearchHit,
  type SearchResults,
  search,
  searchCounting,
} from '../../search/index.js';
import { askPeer } from './peers.js';
import { refreshSoon, unavailableReason } from './reach.js';

export interface LeftOut {
  vault: string;
  reason: string;
}
export interface ResultsAcross extends SearchResults {
  results: (SearchHit & { vault?: string })[];
  leftOut?: LeftOut[];
}

const LIMIT_MS = 5000;

/** A score depends on how rare a word is in its own vault. This gives what it would about be, were all of them one. */
function scaleOf(own: Counted<unknown>, all: readonly Counted<unknown>[]): number {
  const notes = all.reduce((sum, part) => sum + part.notes, 0);
  let local = 0;
  let common = 0;
  for (const [at, having] of own.having.entries()) {
    if (having === 0) continue;
    local += rarity(own.notes, having);
    common += rarity(
      notes,
      all.reduce((sum, part) => sum + (part.having[at] ?? 0), 0),
    );
  }
  return local > 0 ? common / local : 1;
}

async function gather<Hit extends { score: number }>(
  vault: Vault,
  input: z.input<typeof searchCounting.input>,
  limitMs: number,
): Promise<{ hits: (Hit & { vault: string })[]; leftOut: LeftOut[]; warnings: string[] }> {
  const members = membersOf(vault.root).filter(({ capabilities }) => capabilities.includes('read'));
  const leftOut: LeftOut[] = [];
  refreshSoon(vault.root, members);
  const asked = members.map(async (member) => {
    try {
      if (unavailableReason(member, 'read')) throw new Error(unavailableReason(member, 'read'));
      return [{ name: member.name, ...(await askPeer<Counted<Hit>>(member.folder ?? '', 'search', input, limitMs)) }];
    } catch (error) {
      leftOut.push({ vault: member.name, reason: messageOf(error) });
      return [];
    }
  });
  const own = { name: SELF, ...((await searchCounting(vault, input)) as unknown as Counted<Hit>) };
  const parts = [own, ...(await Promise.all(asked)).flat()];
  const ranked = parts.flatMap((part) =>
    part.hits.map((hit, place) => ({
      place,
      hit: { ...hit, vault: part.name, score: Number((hit.score * scaleOf(part, parts)).toPrecision(5)) },
    })),
  );
  return {
    hits: ranked.sort((a, b) => b.hit.score - a.hit.score || a.place - b.place).map(({ hit }) => hit),
    leftOut,
    warnings: [
      ...own.warnings,
      ...leftOut.map(({ vault: name, reason }) => `The vault ${name} is left out: ${reason.replace(/\.$/, '')}.`),
    ],
  };
}

const searchAllSchema = search.input.extend({
  all: z.boolean().default(false).describe('Search the other vaults too'),
  timeout: durationField.prefault(LIMIT_MS / 1000).describe('For each of the other vaults'),
});

export const searchVaults = defineOperation(
  searchAllSchema,
  async (vault, { all, timeout, offset, limit, model, ...rest }): Promise<ResultsAcross> => {
    if (!all) return search(vault, { ...rest, offset, limit, model });
    const { hits, leftOut, warnings } = await gather<SearchHit>(vault, { ...rest, limit: offset + limit }, timeout);
    return { results: hits.slice(offset, offset + limit), leftOut, ...(warnings.length > 0 && { warnings }) };
  },
);

/** Another vault's paths have its name before them. Its facts count too, since no other part of a context has them. */
export async function excerptsAcross(
  vault: Vault,
  query: string,
  limit: number,
): Promise<{ value: Excerpt[]; warnings: string[] }> {
  const { hits, warnings } = await gather<Excerpt>(
    vault,
    { query: `${query} -type:query`, limit: 2 * limit, excerpts: true },
    LIMIT_MS,
  );
  const value = hits.flatMap((hit) =>
    hit.vault !== SELF ? [{ ...hit, path: `${hit.vault}:${hit.path}` }] : hit.type === 'fact' ? [] : [hit],
  );
  return { value: value.slice(0, limit), warnings };
}
