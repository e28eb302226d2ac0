import fs from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { type Call, eventsIn, type HeadlessClient, lookUp, sum } from './client.js';

/** They are set as keys, because `--disable` refuses a feature that a version does not have. */
const FEATURES_OFF = [
  'apps',
  'browser_use',
  'code_mode',
  'code_mode_only',
  'computer_use',
  'daemon_auto_start',
  'goals',
  'hooks',
  'image_generation',
  'memories',
  'multi_agent',
  'multi_agent_v2',
  'plugins',
  'shell_snapshot',
  'shell_tool',
  'sleep_tool',
  'tool_suggest',
  'unbounded_connection_retries',
  'unified_exec',
  'view_image',
];
const SETTINGS = [
  ...FEATURES_OFF.map((feature) => `features.${feature}=false`),
  'approval_policy="never"',
  'web_search="disabled"',
  'notify=[]',
  'project_doc_max_bytes=0',
  'include_environment_context=false',
  'include_permissions_instructions=false',
  'skills.include_instructions=false',
  'tools.experimental_request_user_input.enabled=false',
  'tools.update_plan.enabled=false',
].flatMap((setting) => ['-c', setting]);

const WITHOUT_TOOLS = {
  tool_mode: undefined,
  multi_agent_version: undefined,
  apply_patch_tool_type: undefined,
  shell_type: 'disabled',
  experimental_supported_tools: [],
  supports_search_tool: false,
};

const serversSchema = z.array(z.object({ name: z.string() }));
const catalogSchema = z.looseObject({ models: z.array(z.looseObject({})) });
const eventSchema = z.object({
  type: z.string(),
  item: z.object({ type: z.string(), text: z.string().optional() }).optional(),
  usage: z.object({ input_tokens: z.number(), output_tokens: z.number() }).optional(),
  error: z.object({ message: z.string() }).optional(),
});

/** Some tools come with the model's entry in the catalog, and no setting removes them. */
async function catalogWithoutTools(call: Call): Promise<string> {
  const catalog = await lookUp(call, { args: ['debug', 'models', ...SETTINGS], env: {} }, catalogSchema);
  const file = join(call.scratch, 'models.json');
  const models = catalog.models.map((model) => ({ ...model, ...WITHOUT_TOOLS }));
  fs.writeFileSync(file, JSON.stringify({ ...catalog, models }));
  return file;
}

/** The person's settings stay, since they name the provider. Tables are merged, so each server is turned off by name. */
async function serversOff(call: Call): Promise<string> {
  const servers = await lookUp(call, { args: ['mcp', 'list', '--json', ...SETTINGS], env: {} }, serversSchema);
  return `{${servers.map(({ name }) => `${JSON.stringify(name)}={enabled=false}`).join(',')}}`;
}

export const codex: HeadlessClient = {
  program: 'codex',
  async launch(call) {
    const settings = [
      `mcp_servers=${await serversOff(call)}`,
      `model_catalog_json=${JSON.stringify(await catalogWithoutTools(call))}`,
      `model_instructions_file=${JSON.stringify(call.systemFile)}`,
    ];
    const args = [
      'exec',
      '--ephemeral',
      '--skip-git-repo-check',
      '--sandbox=read-only',
      '--json',
      ...SETTINGS,
      ...settings.flatMap((setting) => ['-c', setting]),
      ...(call.model ? [`--model=${call.model}`] : []),
      '-',
    ];
    return { args, env: {} };
  },
  read(stdout) {
    const events = eventsIn(stdout, eventSchema);
    return {
      text: events.findLast(({ item }) => item?.type === 'agent_message')?.item?.text,
      tokens: sum(events.flatMap(({ usage }) => Object.values(usage ?? {}))),
      error: events.find(({ type }) => type === 'turn.failed')?.error?.message,
    };
  },
};
