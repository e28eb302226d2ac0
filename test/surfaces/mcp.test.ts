import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished, test } from 'vitest';
import { vaultWith, write } from '../support/files.js';
import { BIN, cairn } from '../support/processes.js';

test('an MCP client searches the current files, and is told what was wrong with a call', async () => {
  const vault = await vaultWith({ 'a.md': 'The boiler is serviced in autumn.' });
  const client = new Client({ name: 'test', version: '1' });
  const args = [BIN, '--vault', vault.root, 'mcp'];
  await client.connect(new StdioClientTransport({ command: process.execPath, args, env: { ...process.env } }));
  onTestFinished(() => client.close());
  const search = (input) => client.callTool({ name: 'search', arguments: input });

  expect((await client.listTools()).tools).toMatchObject([{ name: 'search', annotations: { readOnlyHint: true } }]);
  expect((await search({ query: 'boiler' })).structuredContent).toEqual(await vault.search('boiler'));
  write(vault.root, { 'b.md': 'A new radiator' });
  expect((await search({ query: 'radiator', limit: 1 })).structuredContent.results).toMatchObject([{ path: 'b.md' }]);
  expect(await search({ query: 'boiler', limit: 0 })).toMatchObject({
    isError: true,
    content: [{ text: expect.stringContaining('limit') }],
  });
});

test('the server exits when its input ends', async () => {
  const { status, stdout } = cairn((await vaultWith({})).root, ['--vault', '.', 'mcp']);
  expect([status, stdout]).toEqual([0, '']);
});
