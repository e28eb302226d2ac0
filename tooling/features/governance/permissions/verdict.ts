import type { Rule } from '../../../core/settings/sections/permissions.js';
import type { Answer } from './rules.js';
import { ANSWERS } from './rules.js';

/** Something that an agent, a plugin or a job wants to do. */
export interface Action {
  tool: string;
  /** Where it works. Relative paths, of the action and of the rules, start here. */
  folder: string;
  /** A folder of the project whose rules count too, where that is not `folder`. */
  project?: string;
  /** The projects that the session has open. Their rules hold wherever the call works. */
  openProjects?: string[];
  /** For a tool of an MCP server. Some clients do not say which server. */
  mcp?: { server: string | undefined; tool: string };
  shell?: string;
  /** `shell` is for PowerShell or cmd, which can be read only roughly. */
  isWindowsShell?: boolean;
  /** What a tool that Cairn does not know may run. Only refusals apply to these. */
  commands?: string[];
  paths?: string[];
  access?: 'read' | 'write';
  /** Nobody can tell whether it reads or writes its paths, so the rules about either apply. */
  isUnsure?: boolean;
  /** It reaches all that lies under its paths. */
  isDeep?: boolean;
  /** What it is, in a line, where its tool and paths do not say. */
  summary?: string;
  /** All of its arguments, to which an approval is bound. */
  input?: unknown;
  /** The answer when no rule speaks. By default `ask`. */
  otherwise?: Answer;
}

export interface Verdict {
  action: Answer;
  /** The rule that decided, in words. */
  rule: string;
  /** `default` is the answer when no rule spoke, and `doubt` one that only the person can overrule. */
  source: 'policy' | 'built-in' | 'default' | 'doubt';
  /** The part of the action that it is about. */
  subject?: string;
  /** The rules that would settle this for good. */
  proposals: Rule[];
}

export const verdict = (
  action: Answer,
  source: Verdict['source'],
  rule: string,
  subject?: string,
  proposals: Rule[] = [],
): Verdict => ({ action, rule, source, subject, proposals });

const WEIGHTS = ['default', 'built-in', 'policy', 'doubt'];

/** Deny beats ask, and ask beats allow. */
export function strictest(verdicts: readonly Verdict[]): Verdict {
  const rank = ({ action, source }: Verdict): number => ANSWERS.indexOf(action) * 10 + WEIGHTS.indexOf(source);
  const worst = verdicts.reduce((a, b) => (rank(b) > rank(a) ? b : a));
  return { ...worst, proposals: verdicts.flatMap(({ action, proposals }) => (action === 'ask' ? proposals : [])) };
}
