// The devices whose decisions count here: this one, and those whose published key the person has trusted.

import * as z from 'zod';
import { sha256 } from '../../../core/hash.js';
import { defineOperation } from '../../../core/operation.js';
import { namesIn, readJsonIfValid } from '../../../core/vault/files.js';
import { identity } from '../../../core/vault/identity.js';
import { type DiskPath, diskPath, toDisk, writablePath } from '../../../core/vault/paths.js';
import { isTrusted, type Trustable } from '../../../core/vault/trust.js';
import type { Vault } from '../../../core/vault/vault.js';
import { createAtomically } from '../../../core/vault/write.js';

const FOLDER = 'approvals/devices';
const deviceSchema = z.object({ name: z.string().regex(/^[\w-]{1,60}$/), publicKey: z.string().max(200) });
type Device = z.output<typeof deviceSchema>;

const published = (root: DiskPath): Device[] =>
  namesIn(diskPath(root, FOLDER)).flatMap((file) => {
    const device = deviceSchema.safeParse(readJsonIfValid(diskPath(root, FOLDER, file))).data;
    return device && file === `${device.name}.json` && device.name !== identity().name ? [device] : [];
  });

const fingerprintOf = (key: string): string =>
  sha256(key)
    .slice(0, 32)
    .replace(/.{4}(?=.)/g, '$& ');
const asTrustable = ({ name, publicKey }: Device): Trustable => ({
  id: `device:${name}`,
  content: `may decide approvals for this device\nfingerprint: ${fingerprintOf(publicKey)}\n`,
});

export const trustableDevices = ({ root }: Vault): Trustable[] => published(root).map(asTrustable);

export function enrolledKeys(root: DiskPath): Map<string, string> {
  return new Map(
    [...published(root).filter((device) => isTrusted(root, asTrustable(device))), identity()].map(
      ({ name, publicKey }) => [name, publicKey],
    ),
  );
}

export function publishKey(root: DiskPath): void {
  const { name, publicKey } = identity();
  createAtomically(
    toDisk(root, writablePath(root, `${FOLDER}/${name}.json`)),
    `${JSON.stringify({ name, publicKey }, null, 2)}\n`,
  );
}

export const listDevices = defineOperation(
  z.strictObject({ enrol: z.boolean().default(false).describe("First publish this device's key") }),
  async (
    { root },
    { enrol },
  ): Promise<{
    devices: { name: string; fingerprint: string; status: 'this device' | 'enrolled' | 'waits for trust' }[];
  }> => {
    if (enrol) publishKey(root);
    const keys = enrolledKeys(root);
    const statusOfOther = (name: string): 'enrolled' | 'waits for trust' =>
      keys.has(name) ? 'enrolled' : 'waits for trust';
    return {
      devices: [identity(), ...published(root)].map(({ name, publicKey }, at) => ({
        name,
        fingerprint: fingerprintOf(publicKey),
        status: at === 0 ? 'this device' : statusOfOther(name),
      })),
    };
  },
);
