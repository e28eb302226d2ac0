import { X509Certificate } from 'node:crypto';
import fs from 'node:fs';
import type https from 'node:https';
import { createSecureContext } from 'node:tls';
import { CairnError, messageOf } from '../../core/errors.js';

export interface TlsFiles {
  cert: string;
  key: string;
}

const CLOCK_SKEW_MS = 5 * 60_000;
const QUIET_MS = 500;
const POLL_MS = 100;

export function loadCertificate(files: TlsFiles): { cert: Buffer; key: Buffer; description: string } {
  try {
    const cert = fs.readFileSync(files.cert);
    const key = fs.readFileSync(files.key);
    const { validFrom, validTo, fingerprint256 } = new X509Certificate(cert);
    if (Date.now() + CLOCK_SKEW_MS < Date.parse(validFrom)) throw new Error(`it is not valid before ${validFrom}`);
    if (Date.now() - CLOCK_SKEW_MS > Date.parse(validTo)) throw new Error(`it expired on ${validTo}`);
    // This fails when the key is another certificate's.
    createSecureContext({ cert, key });
    return { cert, key, description: `TLS certificate with SHA-256 ${fingerprint256}, valid until ${validTo}` };
  } catch (error) {
    throw new CairnError(
      'invalid',
      `The certificate ${files.cert} with the key ${files.key} cannot be used: ${messageOf(error)}.`,
    );
  }
}

/** Open connections keep the certificate that they began with. The files are polled, which also sees a link being swapped. */
export function reloadOnChange(server: https.Server, files: TlsFiles, log: (line: string) => void): () => void {
  let timer: NodeJS.Timeout | undefined;
  const reload = (): void => {
    try {
      const { description, ...context } = loadCertificate(files);
      server.setSecureContext(context);
      log(description);
    } catch (error) {
      log(`${messageOf(error)} The old one stays in use.`);
    }
  };
  const onChange = (): void => {
    clearTimeout(timer);
    timer = setTimeout(reload, QUIET_MS);
  };
  for (const file of [files.cert, files.key]) fs.watchFile(file, { interval: POLL_MS }, onChange);
  return () => {
    clearTimeout(timer);
    for (const file of [files.cert, files.key]) fs.unwatchFile(file, onChange);
  };
}
