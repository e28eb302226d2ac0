import type { Listing } from './listing.js';

export const VAULTS = {
  sync: {
    description: 'Commit, merge and push the vault',
    effect: 'overwrites',
    load: async () => (await import('../../features/governance/sync-alerts/sync.js')).syncAndAlert,
  },
  conflicts: {
    description: 'List the open conflicts',
    effect: 'reads',
    load: async () => (await import('../../features/sync/conflicts.js')).listConflicts,
  },
  resolve: {
    description: 'Settle the conflicts of a file',
    effect: 'overwrites',
    load: async () => (await import('../../features/sync/resolve.js')).resolveConflicts,
    command: 'conflicts resolve',
    method: ['path', 'options'],
  },
  addVault: {
    description: 'Add another vault, or change how it is used',
    effect: 'writes',
    load: async () => (await import('../../features/federation/vaults/registry.js')).addVault,
    command: 'vault add',
    method: ['name', 'source', 'options?'],
  },
  vaults: {
    description: 'List the other vaults',
    effect: 'reads',
    load: async () => (await import('../../features/federation/vaults/registry.js')).listVaults,
    command: 'vault list',
  },
  removeVault: {
    description: 'Forget another vault, and leave its files',
    effect: 'overwrites',
    load: async () => (await import('../../features/federation/vaults/registry.js')).removeVault,
    command: 'vault remove',
    method: ['name', 'options?'],
  },
  syncVaults: {
    description: 'Bring the cloned vaults up to date',
    effect: 'overwrites',
    load: async () => (await import('../../features/federation/vaults/registry.js')).syncVaults,
    command: 'vault sync',
  },
  share: {
    description: 'Copy a note to another vault',
    effect: 'overwrites',
    load: async () => (await import('../../features/federation/vaults/share.js')).shareNote,
    method: ['note', 'to', 'options?'],
  },
  health: {
    description: 'Check the health of this vault and the others',
    effect: 'reads',
    load: async () => (await import('../../features/device/health/health.js')).checkHealth,
    command: 'vault status',
  },
} as const satisfies Record<string, Listing>;
