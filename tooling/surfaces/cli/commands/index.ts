import type { Register } from '../command.js';
import { AGENTS } from './agents.js';
import { EVERYDAY } from './everyday.js';
import { GOVERNANCE } from './governance.js';
import { MEMORY } from './memory.js';
import { NOTES } from './notes.js';
import { SESSIONS } from './sessions.js';
import { SETUP } from './setup.js';
import { UPKEEP } from './upkeep.js';
import { VAULTS } from './vaults.js';

/** In the order of `cairn --help`. */
export const COMMAND_GROUPS: Record<string, Register[]> = {
  'Every day': EVERYDAY,
  Notes: NOTES,
  Memory: MEMORY,
  Sessions: SESSIONS,
  Agents: AGENTS,
  Vaults: VAULTS,
  Governance: GOVERNANCE,
  'Set-up': SETUP,
  Upkeep: UPKEEP,
};
