import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished } from 'vitest';
import { BIN } from './processes.js';

/** The SDK's client, which checks each result against the tool's output schema. */
export async function connected(transport) {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(transport);
  onTestFinished(() => client.close());
  const { tools } = await client.listTools();
  const call = async (name, input = {}) => {
    const result = await client.callTool({ name, arguments: input });
    expect(result.isError, result.content[0].text).toBeFalsy();
    return result.structuredContent;
  };
  const refusal = async (name, input = {}) => {
    const result = await client.callTool({ name, arguments: input });
    expect(result.isError, JSON.stringify(input)).toBe(true);
    return result.content[0].text;
  };
  return { client, tools, names: tools.map(({ name }) => name), call, refusal };
}

export function mcpOn(root, args = [], cwd = root) {
  return connected(
    new StdioClientTransport({
      command: process.execPath,
      args: [BIN, '--vault', root, 'mcp', ...args],
      cwd,
      env: { ...process.env },
    }),
  );
}
