import { createRequire } from 'node:module';

import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { noSkips } from './support/no-skips.js';

export default defineConfig({
  root: fileURLToPath(new URL('..', import.meta.url)),
  // Vite cannot follow this package's export pattern.
  resolve: { alias: { 'chrono-node/en': createRequire(import.meta.url).resolve('chrono-node/en') } },
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    reporters: ['default', noSkips],
    // Generous, because no test measures time: a limit here only catches a hang.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000, interval: 25 } },
    maxWorkers: '100%',
  },
});
