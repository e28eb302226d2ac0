import { projectFolder } from '../../core/project.js';
import type { Listing } from './listing.js';

/** `--project` means the project that the command is run in. */
function withProjectFolder({ project, ...rest }: { project?: boolean | string | null }): object {
  if (typeof project !== 'boolean') return { ...rest, project };
  return { ...rest, project: project ? projectFolder() : null };
}

export const SKILLS = {
  skills: {
    description: 'List the skills',
    effect: 'reads',
    load: async () => (await import('../../features/skills/show.js')).listSkills,
    command: 'skill list',
  },
  skill: {
    description: 'Give a skill, or one of its files',
    effect: 'reads',
    load: async () => (await import('../../features/skills/show.js')).showSkill,
    command: 'skill show',
    method: ['name', 'options?'],
  },
  searchSkills: {
    description: 'Find skills, here and in the taps',
    effect: 'reads',
    load: async () => (await import('../../features/skills/show.js')).searchSkills,
    command: 'skill search',
    method: ['query', 'options?'],
  },
  initSkill: {
    description: 'Start a skill',
    effect: 'writes',
    load: async () => (await import('../../features/skills/author.js')).initSkill,
    command: 'skill init',
    method: ['name', 'options?'],
  },
  createSkill: {
    description: 'Have the chat model draft a skill',
    effect: 'writes',
    load: async () => (await import('../../features/skills/author.js')).createSkill,
    command: 'skill create',
    method: ['name', 'prompt', 'options?'],
  },
  manageSkill: {
    description: 'Create, patch, rewrite or archive a skill or one of its files',
    effect: 'overwrites',
    load: async () => (await import('../../features/skills/manage.js')).manageSkill,
    command: 'skill',
    method: null,
  },
  importSkills: {
    description: 'Bring in skills from a file, a folder, a URL, a repository or a tap',
    effect: 'writes',
    load: async () => (await import('../../features/skills/importing/import.js')).importSkills,
    command: 'skill import',
    method: ['options'],
    flags: { allowHost: 'allowHosts' },
  },
  updateSkills: {
    description: 'Fetch imported skills again',
    effect: 'overwrites',
    load: async () => (await import('../../features/skills/importing/update.js')).updateSkills,
    command: 'skill update',
    flags: { allowHost: 'allowHosts' },
  },
  exportSkill: {
    description: 'Copy a skill into a folder',
    effect: 'writes',
    load: async () => (await import('../../features/skills/author.js')).exportSkill,
    command: 'skill export',
    method: ['name', 'options?'],
  },
  deleteSkill: {
    description: 'Move a skill to the archive',
    effect: 'overwrites',
    load: async () => (await import('../../features/skills/author.js')).deleteSkill,
    command: 'skill delete',
    method: ['name'],
  },
  auditSkills: {
    description: 'Scan skills for injection, hidden text and dangerous scripts',
    effect: 'reads',
    load: async () => (await import('../../features/skills/audit.js')).auditSkills,
    command: 'skill audit',
  },
  assignSkill: {
    description: 'Give a skill to clients or agents',
    effect: 'writes',
    load: async () => (await import('../../features/skills/assign.js')).assignSkill,
    command: 'skill assign',
    method: ['name', 'options?'],
  },
  unassignSkill: {
    description: 'Take a skill away from clients or agents',
    effect: 'overwrites',
    load: async () => (await import('../../features/skills/assign.js')).unassignSkill,
    command: 'skill unassign',
    method: ['name', 'options?'],
  },
  addTap: {
    description: 'Add a repository of skills to search',
    effect: 'writes',
    load: async () => (await import('../../features/skills/importing/taps.js')).addTap,
    command: 'skill tap add',
    method: ['name', 'url', 'options?'],
    flags: { allowHost: 'allowHosts' },
  },
  taps: {
    description: 'List the taps',
    effect: 'reads',
    load: async () => (await import('../../features/skills/importing/taps.js')).listTaps,
    command: 'skill tap list',
    method: [],
  },
  removeTap: {
    description: 'Remove a tap',
    effect: 'overwrites',
    load: async () => (await import('../../features/skills/importing/taps.js')).removeTap,
    command: 'skill tap remove',
    method: ['name'],
  },
  fork: {
    description: 'Make an editable copy of a built-in skill or agent',
    effect: 'writes',
    load: async () => (await import('../../features/skills/forks.js')).forkBuiltIn,
    method: ['kind', 'name'],
  },
  reset: {
    description: 'Return to the built-in skill or agent',
    effect: 'overwrites',
    load: async () => (await import('../../features/skills/forks.js')).resetBuiltIn,
    method: ['kind', 'name'],
  },
  agents: {
    description: 'List the agents',
    effect: 'reads',
    load: async () => (await import('../../features/skills/agents/operations.js')).listAgents,
    command: 'agent list',
  },
  agent: {
    description: "Give an agent's definition",
    effect: 'reads',
    load: async () => (await import('../../features/skills/agents/operations.js')).showAgent,
    command: 'agent show',
    method: ['name', 'options?'],
  },
  createAgent: {
    description: 'Create an agent',
    effect: 'writes',
    load: async () => (await import('../../features/skills/agents/operations.js')).createAgent,
    command: 'agent new',
    method: ['name', 'options?'],
  },
  attachAgent: {
    description: 'Give an agent skills, or give it to clients',
    effect: 'writes',
    load: async () => (await import('../../features/skills/agents/operations.js')).attachAgent,
    command: 'agent attach',
    method: ['name', 'options?'],
  },
  detachAgent: {
    description: 'Take skills from an agent, or take it from clients',
    effect: 'overwrites',
    load: async () => (await import('../../features/skills/agents/operations.js')).detachAgent,
    command: 'agent detach',
    method: ['name', 'options?'],
  },
  install: {
    description: 'Write the assigned skills and agents where each client looks',
    effect: 'overwrites',
    load: async () => (await import('../../features/skills/install/install.js')).install,
    fromFlags: withProjectFolder,
  },
} as const satisfies Record<string, Listing>;
