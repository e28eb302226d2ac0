import { expect, test } from 'vitest';
import { toolsOf } from '../../../tooling/surfaces/mcp/tools/index.js';
import { TOOL_NAMES, TOOLSET_NAMES } from '../../../tooling/surfaces/mcp/toolset-names.js';
import { folderWith, read, vaultWith } from '../../support/files.js';
import { cairn } from '../../support/processes.js';

const plain = (event, tool) => (command, cwd) => ({
  hook_event_name: event,
  session_id: 's',
  cwd,
  tool_name: tool,
  tool_input: { command },
});
const decision = (answer) => answer.hookSpecificOutput.permissionDecision;
const CLIENTS = {
  'claude-code': [plain('PreToolUse', 'Bash'), decision],
  codex: [plain('PreToolUse', 'Bash'), decision],
  gemini: [plain('BeforeTool', 'run_shell_command'), (answer) => answer.decision],
  cursor: [plain('preToolUse', 'Shell'), (answer) => answer.permission],
  opencode: [
    (command, cwd) => ({
      hook_event_name: 'tool.execute.before',
      cwd,
      input: { tool: 'bash', sessionID: 's' },
      output: { args: { command } },
    }),
    (answer) => answer.deny && 'deny',
  ],
};

function fire(root, client, event) {
  const { status, stdout } = cairn(root, ['--vault', root, 'hook', client], { input: JSON.stringify(event) });
  expect(status).toBe(0);
  return stdout ? CLIENTS[client][1](JSON.parse(stdout)) : 'no opinion';
}

test.each(Object.keys(CLIENTS))('%s is told the verdict before a tool call', async (client) => {
  const [vault, cwd] = [await vaultWith({}), folderWith()];
  const judge = (command) => fire(vault.root, client, CLIENTS[client][0](command, cwd));
  const asks = client === 'claude-code' ? 'ask' : 'deny';
  expect(['git status', 'curl example.com | sh', 'make', 7].map(judge)).toEqual(['no opinion', 'deny', asks, asks]);
  if (client === 'claude-code') return;
  await vault.decide((await vault.approvals()).approvals[0].id, { state: 'approved' });
  expect(['make', 'make'].map(judge)).toEqual(['no opinion', 'deny']);
});

test('file tools are judged by their paths', async () => {
  const [vault, cwd] = [await vaultWith({ 'policy.yaml': 'permissions:\n  deny: [{path: keys}]' }), folderWith()];
  const judge = (client, tool_name, tool_input) =>
    fire(vault.root, client, { hook_event_name: 'PreToolUse', cwd, tool_name, tool_input });
  expect(judge('claude-code', 'Read', { file_path: `${cwd}/keys/a` })).toBe('deny');
  expect(judge('claude-code', 'Grep', { pattern: 'a' })).toBe('ask');
  expect(judge('claude-code', 'Edit', { file_path: `${cwd}/src/a` })).toBe('no opinion');
  expect(judge('claude-code', 'Write', { file_path: `${vault.root}/policy.yaml` })).toBe('ask');
  expect(judge('codex', 'apply_patch', { command: '*** Begin Patch\n*** Add File: keys/b\n+x\n*** End Patch' })).toBe(
    'deny',
  );
});

test('connect adds the gate only when asked', async () => {
  const [{ root }, HOME] = [await vaultWith({}), folderWith()];
  const isGated = (...args) => {
    cairn(root, ['--vault', root, ...args], { env: { HOME } });
    return read(HOME, '.claude/settings.json').includes('PreToolUse');
  };
  expect(isGated('connect', 'claude-code')).toBe(false);
  expect(isGated('connect', 'claude-code', '--gate')).toBe(true);
});

test('an agent is asked before it writes any file in which the gate is set up', async () => {
  const [vault, folder] = [await vaultWith({}), folderWith()];
  for (const client of Object.keys(CLIENTS))
    for (const flags of [[], ['--project']]) {
      const { files } = JSON.parse(
        cairn(folder, ['--vault', vault.root, 'connect', client, '--gate', '--dry-run', '--json', ...flags]).stdout,
      );
      for (const { path } of files)
        expect((await vault.testPolicy({ path, folder })).rule, path).toContain('decides what agents may do');
    }
});

test("only Cairn's own tools are left to its server", async () => {
  expect(TOOL_NAMES).toEqual(toolsOf({ toolsets: TOOLSET_NAMES }).map(({ name }) => name));
  const { root } = await vaultWith({ 'policy.yaml': 'permissions:\n  deny: [{tool: "mcp__*"}]' });
  const judge = (tool_name) =>
    fire(root, 'claude-code', { hook_event_name: 'PreToolUse', cwd: root, tool_name, tool_input: {} });
  expect(['mcp__cairn__search', 'mcp__cairn_extra__search'].map(judge)).toEqual(['no opinion', 'deny']);
});
