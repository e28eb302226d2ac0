import { CairnError } from '../errors.js';

/** Set for every process that Cairn starts on behalf of an agent, a plugin or a job. */
export const ACTOR_VARIABLE = 'CAIRN_ACTOR';

export function requirePerson(what: string): void {
  const actor = process.env[ACTOR_VARIABLE];
  if (actor) throw new CairnError('denied', `Only the person can ${what}, and this is ${actor}.`);
}

/** The coding agents set these for the commands that they run. */
const AGENT_VARIABLES = [
  'CLAUDECODE',
  'CODEX_THREAD_ID',
  'CODEX_SANDBOX',
  'CODEX_CI',
  'GEMINI_CLI',
  'OPENCODE',
  'CURSOR_AGENT',
];

/** As far as can be told. An agent with a shell could as well edit the vault's files. */
export const isRunByPerson = (): boolean => ![ACTOR_VARIABLE, ...AGENT_VARIABLES].some((name) => process.env[name]);
