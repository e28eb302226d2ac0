import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { findChromium } from './chromium.mjs';

const MEMORY = '/dev/shm';
const BYTES_NEEDED = 2 ** 31;

/** In memory no write waits for a disk. A container's is often too small, or runs no git hook. TMPDIR overrides it. */
function scratchParent() {
  if (process.env.TMPDIR || process.platform !== 'linux' || !fs.existsSync(MEMORY)) return os.tmpdir();
  const { bavail, bsize } = fs.statfsSync(MEMORY);
  const isRestricted = / \/dev\/shm \S+ \S*\b(?:noexec|ro)\b/.test(fs.readFileSync('/proc/mounts', 'utf8'));
  return bavail * bsize >= BYTES_NEEDED && !isRestricted ? MEMORY : os.tmpdir();
}

export default function setup() {
  const missing = 'No Chromium was found. Put it on PATH, or name it in CAIRN_CHROMIUM.';
  process.env.CAIRN_TEST_SCRATCH = fs.realpathSync(fs.mkdtempSync(path.join(scratchParent(), 'cairn-test-')));
  return async () => {
    // A hook's worker may still be writing, and only this form lists a folder again when it retries.
    await fs.promises.rm(process.env.CAIRN_TEST_SCRATCH, { recursive: true, force: true, maxRetries: 10 });
    if (!findChromium())
      console.error(`\n${'!'.repeat(80)}\nTHE BROWSER TESTS WERE SKIPPED. ${missing}\n${'!'.repeat(80)}\n`);
  };
}
