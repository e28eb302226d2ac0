import type { Listing } from './listing.js';

export const HANDOVER = {
  handover: {
    description: "Save a project's latest sessions, and say where the last one stopped",
    effect: 'writes',
    load: async () => (await import('../../features/device/live-sessions/handover.js')).handOver,
  },
} as const satisfies Record<string, Listing>;
