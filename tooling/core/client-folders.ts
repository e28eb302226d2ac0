import os from 'node:os';
import { join } from 'node:path';

/** The coding agents that can be given skills. */
export const CLIENT_NAMES = ['claude-code', 'codex', 'gemini', 'opencode', 'factory', 'cursor'] as const;
export type ClientName = (typeof CLIENT_NAMES)[number];

const FOLDER_NAMES = {
  'claude-code': '.claude',
  codex: '.codex',
  gemini: '.gemini',
  opencode: '.opencode',
  factory: '.factory',
  cursor: '.cursor',
};

/** Where a client keeps its settings: in a project, or with none for the user. */
export function clientFolder(client: ClientName, project: string | null = null): string {
  if (project !== null) return join(project, FOLDER_NAMES[client]);
  const { CLAUDE_CONFIG_DIR, CODEX_HOME, GEMINI_CLI_HOME, XDG_CONFIG_HOME } = process.env;
  const moved: Partial<Record<ClientName, string>> = {
    'claude-code': CLAUDE_CONFIG_DIR,
    codex: CODEX_HOME,
    gemini: GEMINI_CLI_HOME && join(GEMINI_CLI_HOME, '.gemini'),
    opencode: join(XDG_CONFIG_HOME || join(os.homedir(), '.config'), 'opencode'),
  };
  return moved[client] || join(os.homedir(), FOLDER_NAMES[client]);
}

export function asClientName(name: string): ClientName | undefined {
  const usual =
    { claude: 'claude-code', 'gemini-cli': 'gemini', droid: 'factory' }[name.toLowerCase()] ?? name.toLowerCase();
  return CLIENT_NAMES.find((client) => client === usual);
}
