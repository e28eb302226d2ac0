import { createRequire } from 'node:module';
import { packageFile } from '../../../core/package.js';
import type * as server from '../../mcp/server.js';
import { addCommand, type Register } from '../command.js';

export const mcp: Register = (program, session) => {
  addCommand(program, {
    usage: 'mcp',
    summary: 'serve an agent over standard input and output',
    examples: ['cairn mcp --vault ~/notes'],
  }).action(async () => {
    const { root } = await session.vault();
    // The server is a bundle of its own, so that its size slows no other command.
    const { serveOverStdio }: typeof server = createRequire(import.meta.url)(packageFile('dist', 'mcp.cjs'));
    await serveOverStdio(root);
  });
};
