// Who this device is to the others: a name, and a key that never leaves it.
import os from 'node:os';
import * as z from 'zod';
import { CairnError } from '../errors.js';
import { crypto, sha256 } from '../hash.js';
import { deviceFile } from './device-folders.js';
import { readJsonIfValid } from './files.js';
import { createAtomically } from './write.js';

const identitySchema = z.object({ name: z.string(), publicKey: z.string(), privateKey: z.string() });

/** Made at first use. Both keys are Ed25519, as DER in base64. */
export function identity(): z.output<typeof identitySchema> {
  const file = deviceFile('identity.json');
  const known = identitySchema.safeParse(readJsonIfValid(file)).data;
  if (known) return known;
  const pair = crypto().generateKeyPairSync('ed25519');
  const publicKey = pair.publicKey.export({ type: 'spki', format: 'der' }).toString('base64');
  const privateKey = pair.privateKey.export({ type: 'pkcs8', format: 'der' }).toString('base64');
  const host = /[a-z\d][a-z\d-]{0,29}/.exec(os.hostname().toLowerCase())?.[0] ?? 'device';
  createAtomically(file, JSON.stringify({ name: `${host}-${sha256(publicKey).slice(0, 6)}`, publicKey, privateKey }), {
    mode: 0o600,
  });
  const made = identitySchema.safeParse(readJsonIfValid(file)).data;
  if (made) return made;
  throw new CairnError('unreadable', `${file} is damaged. Restore it, or remove it to make this a new device.`);
}

export function sign(text: string): string {
  const key = Buffer.from(identity().privateKey, 'base64');
  return crypto().sign(null, Buffer.from(text), { key, format: 'der', type: 'pkcs8' }).toString('base64');
}

export function isSignedBy(publicKey: string, text: string, signature: string): boolean {
  try {
    const key = Buffer.from(publicKey, 'base64');
    return crypto().verify(
      null,
      Buffer.from(text),
      { key, format: 'der', type: 'spki' },
      Buffer.from(signature, 'base64'),
    );
  } catch {
    return false;
  }
}
