// Each client has its own names for the same tools, and its own way to name an MCP server's.
import { plainToolName, toolPurpose } from '../../../core/conversation/tools.js';
import { escapePattern } from '../../../core/text/lines.js';
import type { Action } from './verdict.js';

export const OWN_SERVER = 'cairn';

/** By Claude Code's names, which agents' definitions use too. A patch may write or edit. */
const SAME_TOOLS: [name: string, plainNames: RegExp][] = [
  ['Read', /^(?:read(?:file|manyfiles)?|view\w*)$/],
  ['Write', /^(?:(?:write|create|delete)(?:file)?|(?:apply)?patch)$/],
  ['Edit', /^(?:(?:multi|notebook)?edit\w*|(?:str|search)?replace|strreplace\w+|(?:apply)?patch)$/],
  ['Grep', /^(?:grep\w*|searchfilecontent)$/],
  ['Glob', /^glob\w*$/],
  ['WebFetch', /^(?:web)?fetch$/],
  ['WebSearch', /^(?:google)?websearch$/],
];

export const isWindowsShellTool = (name: string): boolean => /^(?:powershell|pwsh|cmd)$/i.test(name);

/** Claude Code's Monitor runs its command in a shell. */
export const isShellTool = (name: string): boolean =>
  toolPurpose(name) === 'shell' || isWindowsShellTool(name) || /^monitor$/i.test(name);

export function mcpNameOf(name: string): Action['mcp'] {
  const [, server, tool, unplaced] = /^mcp__(.+?)__(.+)$|^MCP:(.+)$/.exec(name) ?? [];
  return (tool ?? unplaced) ? { server, tool: tool ?? unplaced ?? '' } : undefined;
}

const patternOf = (rule: string): RegExp => new RegExp(`^${rule.split('*').map(escapePattern).join('.*')}$`, 'i');

const commonNames = (name: string): string[] =>
  isShellTool(name)
    ? ['Bash']
    : SAME_TOOLS.filter(([, names]) => names.test(plainToolName(name))).map(([common]) => common);

const spellings = (server: string, tool: string): string[] => [
  `mcp__${server}__${tool}`,
  `mcp_${server}_${tool}`,
  `${server}_${tool}`,
];

/** For allowing: the rule names this very tool. */
export function surelyNames(rule: string, { tool, mcp }: Action): boolean {
  return [tool, ...(mcp?.server ? [`mcp__${mcp.server}__${mcp.tool}`] : [])].some((name) => patternOf(rule).test(name));
}

/** For refusing: the rule names this tool as any client would. */
export function mayName(rule: string, { tool, mcp }: Action): boolean {
  const pattern = patternOf(rule);
  if (mcp) return [tool, ...(mcp.server ? spellings(mcp.server, mcp.tool) : [])].some((name) => pattern.test(name));
  const common = commonNames(tool);
  // Gemini CLI and OpenCode join the server and the tool with one `_`, which either may hold too.
  const joined = common.length > 0 ? '' : tool.replace(/^mcp_/, '');
  const split = [...joined.matchAll(/_/g)].flatMap(({ index }) =>
    spellings(joined.slice(0, index), joined.slice(index + 1)),
  );
  // A rule for a patch, or for one shell of several, says nothing of the others.
  const meant = /patch|^(?:powershell|pwsh|cmd|monitor|multiedit|notebookedit|delete)/i.test(rule)
    ? []
    : commonNames(rule);
  return [tool, ...common, ...split].some((name) => pattern.test(name)) || meant.some((name) => common.includes(name));
}

/** The rule is about some server's tool of this name, and the client has not said which server this is. */
export function couldName(rule: string, { mcp }: Action): boolean {
  const named = mcpNameOf(rule);
  return mcp !== undefined && mcp.server === undefined && named !== undefined && patternOf(named.tool).test(mcp.tool);
}
