import { createRequire } from 'node:module';
import os from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { noSkips } from './support/no-skips.js';
import { SlowFirst } from './support/slow-first.js';

export default defineConfig({
  root: fileURLToPath(new URL('..', import.meta.url)),
  // Vite cannot follow this package's export pattern.
  resolve: { alias: { 'chrono-node/en': createRequire(import.meta.url).resolve('chrono-node/en') } },
  plugins: [
    {
      // Packages load as they do for users, without their slower development builds.
      name: 'production-packages',
      configResolved: ({ ssr }) => void Object.assign(ssr.resolve, { conditions: ['node'] }),
    },
  ],
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    reporters: ['default', noSkips],
    // Generous, because no test measures time: a limit here only catches a hang.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000, interval: 25 } },
    // Files share a worker's loaded and optimised code. Each still gets its own home and environment.
    isolate: false,
    // Tests often wait for a process, a timer or a browser.
    maxWorkers: os.availableParallelism() + 1,
    // Starting a program copies a worker's page tables, which takes a quarter of the time when the pages are large.
    env: { GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1' },
    sequence: { sequencer: SlowFirst },
  },
});
