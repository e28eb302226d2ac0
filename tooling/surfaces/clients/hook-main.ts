// `cairn hook` starts here, without the rest of the command line, because a client waits for it at every prompt.
import { parseArgs } from 'node:util';
import * as z from 'zod';
import { locateVault } from '../../core/vault/locate.js';
import { loadVault } from '../../core/vault/vault.js';
import { runHook } from './hook.js';

// Compiling a schema pays only when it is used many times.
z.config({ jitless: true });

const { values, positionals } = parseArgs({
  strict: false,
  allowPositionals: true,
  options: { vault: { type: 'string' } },
});
void runHook(positionals[1] ?? '', async () =>
  loadVault(await locateVault(typeof values.vault === 'string' ? values.vault : undefined)),
);
