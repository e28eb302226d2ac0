import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { findChromium } from './chromium.mjs';

export default function setup() {
  const missing = 'No Chromium was found. Put it on PATH, or name it in CAIRN_CHROMIUM.';
  process.env.CAIRN_TEST_SCRATCH = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'cairn-test-')));
  return () => {
    fs.rmSync(process.env.CAIRN_TEST_SCRATCH, { recursive: true, force: true, maxRetries: 5 });
    if (!findChromium())
      console.error(`\n${'!'.repeat(80)}\nTHE BROWSER TESTS WERE SKIPPED. ${missing}\n${'!'.repeat(80)}\n`);
  };
}
