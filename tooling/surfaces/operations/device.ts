import type { Listing } from './listing.js';

/** `--yes` keeps the command from asking, and the operation never asks. */
const withoutYes = ({ yes: _yes, ...rest }: { yes?: boolean }): object => rest;

export const DEVICE = {
  init: {
    description: 'Create a vault, or adopt a folder of notes',
    effect: 'writes',
    load: async () => (await import('../../features/device/setup/init.js')).initVault,
    method: null,
  },
  clone: {
    description: 'Clone a vault, and set it up on this device',
    effect: 'writes',
    load: async () => (await import('../../features/device/setup/clone.js')).cloneVault,
    method: null,
  },
  index: {
    description: 'Bring the index and the session products up to date',
    effect: 'reads',
    load: async () => (await import('../../features/device/status/update-index.js')).updateIndex,
  },
  status: {
    description: 'Give the state of the vault',
    effect: 'reads',
    load: async () => (await import('../../features/device/status/status.js')).vaultStatus,
  },
  trust: {
    description: 'Review and accept what arrived by sync and could act on this device',
    effect: 'writes',
    load: async () => (await import('../../features/device/trust/trust.js')).reviewTrust,
    fromFlags: withoutYes,
  },
  models: {
    description: 'Give the state of the optional models',
    effect: 'reads',
    load: async () => (await import('../../features/models/configure.js')).modelStatus,
    command: 'model status',
  },
  setModel: {
    description: 'Choose a model, and trust it on this device',
    effect: 'overwrites',
    load: async () => (await import('../../features/models/configure.js')).setModel,
    command: 'model set',
    method: ['role', 'provider', 'model?', 'options?'],
  },
  unsetModel: {
    description: 'Stop using a model',
    effect: 'overwrites',
    load: async () => (await import('../../features/models/configure.js')).unsetModel,
    command: 'model unset',
    method: ['role', 'options?'],
  },
  embed: {
    description: 'Embed the notes that lack vectors',
    effect: 'writes',
    load: async () => (await import('../../features/models/embed-vault.js')).embedVault,
    command: 'model embed',
    method: [],
  },
  startDaemon: {
    description: 'Run `serve` in the background',
    effect: 'writes',
    load: async () => (await import('../../features/device/daemon/daemon.js')).startDaemon,
    command: 'daemon start',
    method: null,
  },
  stopDaemon: {
    description: 'Stop the server that runs in the background',
    effect: 'writes',
    load: async () => (await import('../../features/device/daemon/daemon.js')).stopDaemon,
    command: 'daemon stop',
    method: null,
  },
  daemonStatus: {
    description: 'Say whether a server runs',
    effect: 'reads',
    load: async () => (await import('../../features/device/daemon/daemon.js')).daemonStatus,
    command: 'daemon status',
    method: null,
  },
  installDaemon: {
    description: 'Write the file that starts the server at login',
    effect: 'writes',
    load: async () => (await import('../../features/device/daemon/service.js')).installDaemon,
    command: 'daemon install',
    method: null,
  },
} as const satisfies Record<string, Listing>;
