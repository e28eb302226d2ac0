import { loadBundle } from '../../../core/package.js';
import { parseToolsets, TOOLSET_NAMES, type ToolsetName } from '../../mcp/toolset-names.js';
import type * as servers from '../../servers.js';
import { addCommand, type Register } from '../command.js';

export const mcp: Register = (program, session) => {
  addCommand(program, {
    usage: 'mcp',
    summary: 'serve an agent over standard input and output',
    examples: ['cairn mcp --vault ~/notes', 'cairn mcp --read-only --room homelab'],
  })
    .option('--read-only', 'offer no tool that writes')
    .option('--room <room>', 'open only this room')
    .option('--toolsets <names>', `further tools: ${TOOLSET_NAMES.join(', ')}`, parseToolsets)
    .action(
      async ({
        readOnly = false,
        room: wanted,
        toolsets = [],
      }: {
        readOnly?: boolean;
        room?: string;
        toolsets?: ToolsetName[];
      }) => {
        const vault = await session.vault();
        const { requireRoom } = await import('../../../features/reports/index.js');
        const room =
          wanted === undefined
            ? undefined
            : await vault.index.read((db) => requireRoom(db, wanted).name, { refresh: true });
        await loadBundle<typeof servers>('servers').serveOverStdio(vault.root, { readOnly, room, toolsets });
      },
    );
};
