// Skills and agents in the form that each client reads. Only keys that are known to be harmless are carried over to an agent.
import { stringify } from 'smol-toml';
import type { ClientName } from '../../../core/client-folders.js';
import { composeNote } from '../../../core/note/compose.js';
import { clip, trimBlankLines } from '../../../core/text/lines.js';
import type { Agent } from '../agents/index.js';
import type { Definition, SkillFile } from '../index.js';

const MAX_DESCRIPTION = 1024;
/** The last is not in the specification, but keeps a skill from being used unasked where it is known. */
const SPECIFIED_KEYS = ['license', 'compatibility', 'metadata', 'disable-model-invocation'];

const asFile = (path: string, text: string): SkillFile => ({ path, bytes: Buffer.from(text), isExecutable: false });
const descriptionOf = ({ description, id }: Definition): string => clip(description, MAX_DESCRIPTION) || id;

/** Paths are from the client's folder. */
export function translateSkill(client: ClientName, skill: Definition, files: readonly SkillFile[]): SkillFile[] {
  const { id, properties, body, folder } = skill;
  if (client === 'cursor') {
    const where = files.length > 1 ? `\n\nThe files that this names are in ${folder}.` : '';
    return [
      asFile(
        `rules/${id}.mdc`,
        composeNote({ description: descriptionOf(skill), alwaysApply: false }, trimBlankLines(body) + where),
      ),
    ];
  }
  // Claude Code has keys of its own, and a strict client refuses what it does not know.
  const kept = Object.entries(properties).filter(([key]) =>
    client === 'claude-code' ? !/^(?:name|description|forked_from)$/i.test(key) : SPECIFIED_KEYS.includes(key),
  );
  const main = asFile(
    'SKILL.md',
    composeNote({ name: id, description: descriptionOf(skill), ...Object.fromEntries(kept) }, trimBlankLines(body)),
  );
  return [...files.filter(({ path }) => path !== main.path), main].map((file) => ({
    ...file,
    path: `skills/${id}/${file.path}`,
  }));
}

const TOOL_NAMES: Record<'gemini' | 'opencode' | 'factory', Record<string, string[]>> = {
  gemini: {
    Read: ['read_file'],
    Grep: ['grep_search'],
    Glob: ['glob', 'list_directory'],
    Write: ['write_file'],
    Edit: ['replace'],
    Bash: ['run_shell_command'],
    WebFetch: ['web_fetch'],
    WebSearch: ['google_web_search'],
  },
  opencode: {
    Read: ['read'],
    Grep: ['grep'],
    Glob: ['glob', 'list'],
    Write: ['edit'],
    Edit: ['edit'],
    Bash: ['bash'],
    WebFetch: ['webfetch'],
    WebSearch: ['websearch'],
    TodoWrite: ['todowrite'],
    Task: ['task'],
  },
  factory: {
    Read: ['Read'],
    Grep: ['Grep'],
    Glob: ['Glob', 'LS'],
    Write: ['Create'],
    Edit: ['Edit'],
    Bash: ['Execute'],
    WebFetch: ['FetchUrl'],
    WebSearch: ['WebSearch'],
  },
};

/** A tool that the client lacks is left out, and so is one with limits in brackets, which it could not keep to. */
function toolsFor(client: keyof typeof TOOL_NAMES, { tools }: Agent, cairnPrefix?: string): string[] {
  const names = new Map(Object.entries(TOOL_NAMES[client]));
  return [
    ...new Set(
      tools.flatMap((tool) =>
        tool.startsWith('cairn:') ? (cairnPrefix ? tool.replace('cairn:', cairnPrefix) : []) : (names.get(tool) ?? []),
      ),
    ),
  ];
}

const modelIf = (pattern: RegExp, { model }: Agent): string | undefined =>
  model && pattern.test(model) ? model : undefined;

const OPENCODE_TOOLS = ['edit', 'bash', 'webfetch', 'websearch', 'task', 'read', 'grep', 'glob', 'list'];

const AGENT_FORMS: Record<ClientName, ((agent: Agent, prompt: string) => SkillFile) | null> = {
  'claude-code': (agent, prompt) => {
    const tools = agent.tools
      .filter((tool) => /^(?:[A-Z]|mcp__|cairn:)/.test(tool))
      .map((tool) => tool.replace('cairn:', 'mcp__cairn__'));
    const model = modelIf(/^(?:sonnet|opus|haiku|inherit|claude-[\w.-]+)$/, agent);
    return asFile(
      `agents/${agent.id}.md`,
      composeNote(
        { name: agent.id, description: descriptionOf(agent), tools: tools.length > 0 ? tools.join(', ') : [], model },
        prompt,
      ),
    );
  },
  codex: (agent, prompt) => {
    const limits = {
      ...(agent.readOnly && { sandbox_mode: 'read-only' }),
      ...(modelIf(/^gpt-[a-z\d.-]+$/, agent) && { model: agent.model }),
    };
    return asFile(
      `agents/${agent.id}.toml`,
      stringify({ name: agent.id, description: descriptionOf(agent), ...limits, developer_instructions: prompt }),
    );
  },
  gemini: (agent, prompt) =>
    asFile(
      `agents/${agent.id}.md`,
      composeNote(
        {
          name: agent.id,
          description: descriptionOf(agent),
          tools: toolsFor('gemini', agent, 'mcp_cairn_'),
          model: modelIf(/^gemini-/, agent),
        },
        prompt,
      ),
    ),
  opencode: (agent, prompt) => {
    // Only denials are written: to allow a tool would lift the person's own rule to ask first.
    const permission = Object.fromEntries(
      OPENCODE_TOOLS.filter((tool) => !toolsFor('opencode', agent).includes(tool)).map((tool) => [tool, 'deny']),
    );
    return asFile(
      `agents/${agent.id}.md`,
      composeNote(
        { description: descriptionOf(agent), mode: 'subagent', model: modelIf(/^[\w-]+\/\S+$/, agent), permission },
        prompt,
      ),
    );
  },
  factory: (agent, prompt) =>
    asFile(
      `droids/${agent.id}.md`,
      composeNote(
        {
          name: agent.id,
          description: clip(descriptionOf(agent), 500),
          model: 'inherit',
          tools: toolsFor('factory', agent),
        },
        prompt,
      ),
    ),
  cursor: null,
};

/** None for a client that has no folder for agents. */
export function translateAgent(client: ClientName, agent: Agent, prompt: string): SkillFile[] {
  const form = AGENT_FORMS[client];
  return form ? [form(agent, prompt)] : [];
}
