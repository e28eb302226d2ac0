import { projectFolder } from '../../../core/project.js';
import type { Trustable } from '../../../core/vault/trust.js';
import type { Vault } from '../../../core/vault/vault.js';
import { trustableServers } from '../../automation/agent-runs/index.js';
import { trustableJobs } from '../../automation/jobs/index.js';
import { trustablePlugins } from '../../automation/plugins/index.js';
import { trustableVaults } from '../../federation/vaults/index.js';
import { trustableDevices } from '../../governance/approvals/index.js';
import { trustableChannels } from '../../governance/notifications/index.js';
import { trustablePolicies } from '../../governance/permissions/index.js';
import { trustableEndpoints } from '../../models/index.js';
import { trustableSkills, trustableTaps } from '../../skills/index.js';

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
