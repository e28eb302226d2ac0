import { loadBundle } from '../../../core/package.js';
import type * as server from '../../mcp/server.js';
import { addCommand, type Register } from '../command.js';

export const mcp: Register = (program, session) => {
  addCommand(program, {
    usage: 'mcp',
    summary: 'serve an agent over standard input and output',
    examples: ['cairn mcp --vault ~/notes'],
  }).action(async () => {
    const { root } = await session.vault();
    await loadBundle<typeof server>('mcp').serveOverStdio(root);
  });
};
