import { asNames, asTexts, field } from '../../../core/note/fields.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { type Definition, definitionsOf, findAnywhere, foreignDefinitions, locate } from '../index.js';

export interface Agent extends Definition {
  /** By Claude Code's names. Cairn's own are `cairn:NAME`. */
  tools: string[];
  /** None of its tools changes anything. */
  readOnly: boolean;
  skills: Definition[];
  missingSkills: string[];
  plugins: string[];
  model: string | null;
}

const READING_TOOLS = [
  'Read',
  'Grep',
  'Glob',
  'cairn:search',
  'cairn:read',
  'cairn:context',
  'cairn:facts',
  'cairn:saved_query',
];

const OTHER_SPELLINGS: Record<string, RegExp> = {
  Read: /^(?:read(?:_?file)?|read\/readfile)$/,
  Grep: /^(?:grep(?:_search)?|codebase|search(?:\/\w+)?)$/,
  Glob: /^(?:glob|ls)$/,
  Write: /^(?:write(?:_file)?|create|edit\/createfile)$/,
  Edit: /^(?:(?:multi)?edit|replace|(?:edit\/)?editfiles)$/,
  Bash: /^(?:bash|shell|execute|run_shell_command|execute\/runinterminal)$/,
  WebFetch: /^(?:web_?fetch|fetch|web\/fetch)$/,
  WebSearch: /^(?:web_?search|google_web_search)$/,
  TodoWrite: /^(?:todos?|todowrite)$/,
  Task: /^(?:task|agent|delegate)$/,
  AskUserQuestion: /^(?:ask(?:_user)?|askuserquestion)$/,
};

function usualName(tool: string): string {
  return (
    Object.entries(OTHER_SPELLINGS).find(([, pattern]) => pattern.test(tool.toLowerCase()))?.[0] ??
    tool.replace(/^mcp__cairn__/, 'cairn:')
  );
}

export function agentOf(definition: Definition, allSkills: readonly Definition[]): Agent {
  const own = (key: string): unknown => field(definition.properties, key);
  // A comma inside brackets belongs to the tool, as in `Bash(git diff, git log)`.
  const written =
    typeof own('tools') === 'string'
      ? (String(own('tools')).match(/(?:[^,(]|\([^)]*\))+/g) ?? [])
      : asTexts(own('tools'));
  const tools =
    own('tools') === undefined
      ? READING_TOOLS
      : [...new Set(written.map((tool) => usualName(tool.trim())).filter(Boolean))];
  // Another vault's agent means that vault's skills.
  const prefix = definition.origin.startsWith('vault:') ? `${definition.origin.slice(6)}:` : '';
  const wanted = asNames(own('skills')).map((name) => prefix + name);
  const missingSkills = wanted.filter((name) => !locate(allSkills, name));
  const [model = null, ...others] = asTexts(own('model'));
  return {
    ...definition,
    tools,
    readOnly: tools.every((tool) => [...READING_TOOLS, 'WebFetch', 'WebSearch'].includes(tool)),
    missingSkills,
    model,
    skills: wanted.flatMap((name) => locate(allSkills, name) ?? []),
    plugins: asNames(own('plugins')),
    warnings: [
      ...definition.warnings,
      ...missingSkills.map((name) => `its skill ${name} does not exist`),
      ...(others.length > 0 ? ['it names several models, and the first is taken'] : []),
    ],
  };
}

export function loadAgent(root: DiskPath, name: string, project: string | null): Agent {
  const found = findAnywhere(root, 'agent', name, project);
  return agentOf(
    found,
    found.origin.startsWith('vault:') ? foreignDefinitions(root, 'skill') : definitionsOf(root, 'skill', project),
  );
}
