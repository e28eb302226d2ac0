// Named repositories of skills. One that arrives by sync is not contacted until it is trusted.

import * as z from 'zod';
import { DAY_MS, isRecent } from '../../../core/clock.js';
import { CairnError, messageOf } from '../../../core/errors.js';
import { sha256 } from '../../../core/hash.js';
import { defineOperation } from '../../../core/operation.js';
import { changeSetting } from '../../../core/settings/edit.js';
import { tapsSection, tapUrlField } from '../../../core/settings/sections/skills.js';
import { readSection } from '../../../core/settings/settings.js';
import { clip } from '../../../core/text/lines.js';
import { deviceCacheFolder } from '../../../core/vault/device-folders.js';
import { readJsonIfValid } from '../../../core/vault/files.js';
import { diskPath, SETTINGS_FILE } from '../../../core/vault/paths.js';
import { accept, isTrusted, type Trustable, trusted } from '../../../core/vault/trust.js';
import type { Vault } from '../../../core/vault/vault.js';
import { writeAtomically } from '../../../core/vault/write.js';
import { nameField } from '../definition.js';
import { findCandidates, readContent } from './candidates.js';
import { guardAllowing, withSource } from './source.js';

const FRESH_MS = DAY_MS;
const MAX_LISTED = 5000;

const listingSchema = z.object({
  time: z.number(),
  skills: z.array(z.object({ name: z.string(), description: z.string(), path: z.string() })),
});
type Listing = z.output<typeof listingSchema>;

const tapsOf = ({ root }: Vault): Record<string, string> => readSection(root, 'taps', tapsSection);
const asTrustable = (name: string, url: string): Trustable => ({ id: `tap:${name}`, content: `${url}\n` });
const cacheOf = (url: string): string => diskPath(deviceCacheFolder(), 'taps', `${sha256(url).slice(0, 16)}.json`);
const cachedListing = (url: string): Listing | undefined => listingSchema.safeParse(readJsonIfValid(cacheOf(url))).data;

export const trustableTaps = (vault: Vault): Trustable[] =>
  Object.entries(tapsOf(vault)).map(([name, url]) => asTrustable(name, url));

function requireTrusted({ root }: Vault, name: string, url: string): void {
  if (!isTrusted(root, asTrustable(name, url)))
    throw new CairnError(
      'blocked',
      `The tap ${name} is not trusted on this device yet; review it with \`cairn trust\`.`,
    );
}

function fetchListing(url: string, allowHosts: readonly string[] = []): Promise<Listing> {
  return withSource(url, undefined, guardAllowing(allowHosts), async (source) => {
    const listing: Listing = { time: Date.now(), skills: [] };
    for (const candidate of findCandidates(source, []).slice(0, MAX_LISTED)) {
      const content = await readContent(candidate).catch(() => undefined);
      if (content)
        listing.skills.push({ name: content.id, description: clip(content.description, 1024), path: candidate.path });
    }
    writeAtomically(cacheOf(url), JSON.stringify(listing), { durable: false });
    return listing;
  });
}

/** Each has `TAP/NAME` as its path, which `skill import` takes. A tap that cannot be reached is searched as it was last seen. */
export async function skillsInTaps(
  vault: Vault,
  refresh: boolean,
): Promise<{ skills: (Listing['skills'][number] & { origin: string })[]; warnings: string[] }> {
  const warnings: string[] = [];
  const lists = Object.entries(tapsOf(vault)).map(async ([tap, url]) => {
    let listing: Listing | undefined;
    try {
      requireTrusted(vault, tap, url);
      listing = cachedListing(url);
      if (refresh || !listing || !isRecent(listing.time, FRESH_MS)) listing = await fetchListing(url);
    } catch (error) {
      warnings.push(messageOf(error));
    }
    return listing?.skills.map((skill) => ({ ...skill, path: `${tap}/${skill.name}`, origin: `tap:${tap}` })) ?? [];
  });
  return { skills: (await Promise.all(lists)).flat(), warnings };
}

/** What `TAP` or `TAP/SKILL` stands for. */
export function tapAddress(vault: Vault, reference: string): { url: string; paths: string[] } | undefined {
  const [, tap = '', skill] = /^([\w-]+)(?:\/([\w-]+))?$/.exec(reference) ?? [];
  const url = Object.entries(tapsOf(vault)).find(([name]) => name === tap)?.[1];
  if (url === undefined) return undefined;
  requireTrusted(vault, tap, url);
  const known = cachedListing(url)?.skills.find(({ name }) => name === skill);
  return { url, paths: skill === undefined ? [] : [known ? known.path || '.' : `**/${skill}`] };
}

export const listTaps = defineOperation(
  z.strictObject({}),
  async (vault): Promise<{ taps: { name: string; url: string; trusted: boolean; skills: number | null }[] }> => ({
    taps: Object.entries(tapsOf(vault)).map(([name, url]) => ({
      name,
      url,
      trusted: isTrusted(vault.root, asTrustable(name, url)),
      skills: cachedListing(url)?.skills.length ?? null,
    })),
  }),
);

export const addTap = defineOperation(
  z.strictObject({ name: nameField, url: tapUrlField, allowHosts: z.array(z.string().min(1)).default([]) }),
  async (vault, { name, url, allowHosts }) => {
    await fetchListing(url, allowHosts);
    changeSetting(vault.root, SETTINGS_FILE, 'taps', name, url);
    accept(vault.root, asTrustable(name, url));
    return listTaps(vault, {});
  },
);

export const removeTap = defineOperation(z.strictObject({ name: z.string() }), async (vault, { name }) => {
  if (!Object.hasOwn(tapsOf(vault), name)) throw new CairnError('not-found', `No tap is called ${name}.`);
  changeSetting(vault.root, SETTINGS_FILE, 'taps', name, undefined);
  trusted(vault.root).set(`tap:${name}`, undefined);
  return listTaps(vault, {});
});
