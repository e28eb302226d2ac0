import type { Listing } from './listing.js';

export const SESSIONS = {
  import: {
    description: "Import chats, mail, calendars, contacts and Slack; with no paths, this device's coding agents",
    effect: 'writes',
    load: async () => (await import('../../features/device/first-run/import-and-learn.js')).importAndLearn,
    method: ['paths?', 'options?'],
    flags: { label: 'labels', channel: 'channels' },
    switches: { follow: 'followHistories', undo: 'undoImport' },
  },
  undoImport: {
    description: 'Archive what some sources brought, or what the latest import did',
    effect: 'overwrites',
    load: async () => (await import('../../features/import/chats/undo.js')).undoImport,
    command: 'import --undo',
    method: ['paths?', 'options?'],
  },
  followHistories: {
    description: "Say whether `watch` and `serve` keep importing this device's coding agents",
    effect: 'writes',
    load: async () => (await import('../../features/device/first-run/import-and-learn.js')).followHistories,
    command: 'import --follow',
    method: null,
  },
  capture: {
    description: 'Capture a conversation',
    effect: 'writes',
    load: async () => (await import('../../features/import/chats/capture.js')).captureConversation,
    method: ['options'],
  },
  captureSession: {
    description: 'Save and distil a session that a hook has reported',
    effect: 'writes',
    load: async () => (await import('../../features/device/live-sessions/capturing.js')).captureSession,
    command: 'archive session',
    method: null,
  },
  sessions: {
    description: 'List conversations with their profiles',
    effect: 'reads',
    load: async () => (await import('../../features/reports/sessions.js')).listSessions,
  },
  digest: {
    description: "Sum up a day's or a week's sessions",
    effect: 'reads',
    load: async () => (await import('../../features/reports/digest.js')).makeDigest,
    method: ['period', 'options?'],
  },
  stats: {
    description: 'Count sessions by provider, model, project, tag and tool',
    effect: 'reads',
    load: async () => (await import('../../features/reports/stats.js')).sessionStats,
  },
} as const satisfies Record<string, Listing>;
