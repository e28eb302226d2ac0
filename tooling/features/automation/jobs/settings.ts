import type * as z from 'zod';
import { jobsSection } from '../../../core/settings/sections/jobs.js';
import { readSection } from '../../../core/settings/settings.js';
import type { Vault } from '../../../core/vault/vault.js';

export const jobSettings = ({ root }: Vault): z.output<typeof jobsSection> => readSection(root, 'jobs', jobsSection);
