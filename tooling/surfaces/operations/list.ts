// Every operation, once. The command line and the library run these, and MCP and HTTP pick from them.

import { AUTOMATION } from './automation.js';
import { DEVICE } from './device.js';
import { GOVERNANCE } from './governance.js';
import { HANDOVER } from './handover.js';
import type { Listing } from './listing.js';
import { MEMORY } from './memory.js';
import { NOTES } from './notes.js';
import { SESSIONS } from './sessions.js';
import { SKILLS } from './skills.js';
import { VAULTS } from './vaults.js';

export const OPERATIONS: typeof NOTES &
  typeof SESSIONS &
  typeof HANDOVER &
  typeof MEMORY &
  typeof SKILLS &
  typeof GOVERNANCE &
  typeof AUTOMATION &
  typeof VAULTS &
  typeof DEVICE = {
  ...NOTES,
  ...SESSIONS,
  ...HANDOVER,
  ...MEMORY,
  ...SKILLS,
  ...GOVERNANCE,
  ...AUTOMATION,
  ...VAULTS,
  ...DEVICE,
};

export type OperationName = keyof typeof OPERATIONS;

export const listingOf = (name: OperationName): Listing => OPERATIONS[name];
export const isOperationName = (name: string): name is OperationName => Object.hasOwn(OPERATIONS, name);
export const OPERATION_NAMES: OperationName[] = Object.keys(OPERATIONS).filter(isOperationName);
