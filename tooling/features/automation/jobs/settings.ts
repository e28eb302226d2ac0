import * as z from 'zod';
import { validate } from '../../../core/validate.js';
import { SETTINGS_FILE } from '../../../core/vault/paths.js';
import type { Vault } from '../../../core/vault/vault.js';

const schema = z.strictObject({
  max: z.int().min(0).default(256),
  workers: z.int().min(1).max(64).default(4),
  per_minute: z.int().min(0).default(10),
});

export const jobSettings = (vault: Vault): z.output<typeof schema> =>
  validate(z.object({ jobs: schema.prefault({}) }), vault.settings(), 'bad-settings', SETTINGS_FILE).jobs;
