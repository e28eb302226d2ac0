import { projectFolder } from '../../core/project.js';
import type { Trustable } from '../../core/vault/trust.js';
import type { Vault } from '../../core/vault/vault.js';
import { trustableDevices } from '../approvals/index.js';
import { trustableJobs } from '../jobs/index.js';
import { trustableEndpoints } from '../models/index.js';
import { trustableChannels } from '../notify/index.js';
import { trustablePlugins } from '../plugins/index.js';
import { trustablePolicies } from '../policy/index.js';
import { trustableServers } from '../runner/index.js';
import { trustableSkills, trustableTaps } from '../skills/index.js';
import { trustableVaults } from '../vaults/index.js';

/** Each lists the things of one kind that wait for trust before they act. */
export const SUBJECTS: ((vault: Vault) => Trustable[] | Promise<Trustable[]>)[] = [
  trustableEndpoints,
  trustableSkills,
  trustableTaps,
  ({ root }) => trustablePolicies(root, projectFolder('.')),
  trustableDevices,
  trustableChannels,
  trustablePlugins,
  trustableServers,
  trustableJobs,
  trustableVaults,
];
