import { CairnError } from '../../core/errors.js';
import type { Rule } from '../../core/settings/sections/permissions.js';
import type { Listing } from './listing.js';

/** As flags, a rule's keys stand beside its action. */
function withRule({ action, rule, ...keys }: { action: string; rule?: Rule } & Rule): object {
  return { action, rule: { ...rule, ...keys } };
}

/** As flags, a channel's keys stand beside its name. */
function withChannel({ name, channel, ...keys }: { name?: string; channel?: object; [flag: string]: unknown }): object {
  const inSnakeCase = (flag: string): string => flag.replace(/[A-Z]/g, '_$&').replaceAll('-', '_').toLowerCase();
  return {
    name,
    channel: {
      ...channel,
      ...Object.fromEntries(Object.entries(keys).map(([flag, value]) => [inSnakeCase(flag), value])),
    },
  };
}

/** `--always` and `--session` belong to `approve`, and `--never` to `deny`. */
function withScope({
  always,
  never,
  session,
  ...rest
}: {
  state?: string;
  always?: boolean;
  never?: boolean;
  session?: boolean;
}): object {
  const contradicts = rest.state === 'denied' ? always || session : never;
  if (contradicts)
    throw new CairnError('usage', 'approvals decide: always and session go with approved, and never with denied.');
  if (always || never) return { ...rest, scope: 'always' };
  return session ? { ...rest, scope: 'session' } : rest;
}

export const GOVERNANCE = {
  testPolicy: {
    description: 'Explain a verdict, and run nothing',
    effect: 'reads',
    load: async () => (await import('../../features/governance/permissions/operations.js')).testPolicy,
    command: 'policy test',
    method: ['options'],
  },
  rules: {
    description: 'List the permission rules that hold here',
    effect: 'reads',
    load: async () => (await import('../../features/governance/permissions/operations.js')).listRules,
    command: 'policy list',
  },
  addRule: {
    description: 'Add a rule that says allow, ask or deny',
    effect: 'writes',
    load: async () => (await import('../../features/governance/permissions/operations.js')).addRule,
    command: 'policy add',
    method: ['options'],
    fromFlags: withRule,
  },
  suggestRules: {
    description: 'Propose rules from past decisions',
    effect: 'reads',
    load: async () => (await import('../../features/governance/permissions/suggestions.js')).suggestRules,
    command: 'policy suggest',
  },
  acceptSuggestions: {
    description: 'Make suggestions into rules',
    effect: 'writes',
    load: async () => (await import('../../features/governance/permissions/suggestions.js')).acceptSuggestions,
    command: 'policy accept',
    method: ['options'],
  },
  resetLearning: {
    description: 'Forget past decisions, and reset the breaker',
    effect: 'overwrites',
    load: async () => (await import('../../features/governance/permissions/suggestions.js')).resetLearning,
    command: 'policy reset',
  },
  audit: {
    description: 'Read what was allowed, denied and run on this device',
    effect: 'reads',
    load: async () => (await import('../../features/governance/permissions/operations.js')).readAudit,
  },
  approvals: {
    description: 'List approvals',
    effect: 'reads',
    load: async () => (await import('../../features/governance/approvals/operations.js')).listApprovals,
    command: 'approvals list',
  },
  approval: {
    description: 'Show an approval',
    effect: 'reads',
    load: async () => (await import('../../features/governance/approvals/operations.js')).showApproval,
    command: 'approvals show',
    method: ['id', 'options?'],
  },
  decide: {
    description: 'Decide an approval',
    effect: 'writes',
    load: async () => (await import('../../features/governance/approvals/operations.js')).decideApproval,
    command: 'approvals decide',
    method: ['id', 'options'],
    fromFlags: withScope,
  },
  waitForApproval: {
    description: 'Wait for the decision on an approval',
    effect: 'reads',
    load: async () => (await import('../../features/governance/approvals/wait.js')).waitForApproval,
    command: 'approvals wait',
    method: ['id', 'options?'],
  },
  cancelApproval: {
    description: 'Withdraw a request of this device',
    effect: 'overwrites',
    load: async () => (await import('../../features/governance/approvals/operations.js')).cancelApproval,
    command: 'approvals cancel',
    method: ['id', 'options?'],
  },
  revokeGrants: {
    description: 'End a grant for a session, or all of this device',
    effect: 'overwrites',
    load: async () => (await import('../../features/governance/approvals/grants.js')).revokeGrants,
    command: 'approvals revoke',
    method: ['options?'],
  },
  devices: {
    description: "List the devices that can decide, and with `enrol` publish this one's key",
    effect: 'writes',
    load: async () => (await import('../../features/governance/approvals/devices.js')).listDevices,
    command: 'approvals devices',
  },
  addChannel: {
    description: 'Add a channel for notifications',
    effect: 'writes',
    load: async () => (await import('../../features/governance/notifications/operations.js')).addChannel,
    command: 'notify add',
    method: ['name', 'options'],
    fromFlags: withChannel,
  },
  testChannels: {
    description: 'Send a notification now',
    effect: 'writes',
    load: async () => (await import('../../features/governance/notifications/operations.js')).testChannels,
    command: 'notify test',
  },
  notifyStatus: {
    description: 'Give the channels, the outbox and the open alerts',
    effect: 'reads',
    load: async () => (await import('../../features/governance/notifications/operations.js')).notifyStatus,
    command: 'notify status',
  },
  flushOutbox: {
    description: 'Send the notifications that are due',
    effect: 'writes',
    load: async () => (await import('../../features/governance/notifications/operations.js')).flushOutbox,
    command: 'notify flush',
  },
  acknowledge: {
    description: 'Stop alerts from escalating',
    effect: 'writes',
    load: async () => (await import('../../features/governance/notifications/operations.js')).acknowledge,
    command: 'ack',
  },
  createToken: {
    description: 'Make a bearer token',
    effect: 'writes',
    load: async () => (await import('../../features/governance/tokens/tokens.js')).createToken,
    command: 'token new',
    method: null,
  },
  tokens: {
    description: 'List the tokens',
    effect: 'reads',
    load: async () => (await import('../../features/governance/tokens/tokens.js')).listTokens,
    command: 'token list',
    method: null,
  },
  revokeToken: {
    description: 'Revoke a token',
    effect: 'overwrites',
    load: async () => (await import('../../features/governance/tokens/tokens.js')).revokeToken,
    command: 'token revoke',
    method: null,
  },
} as const satisfies Record<string, Listing>;
