import { plural } from '../../../core/text/lines.js';
import { diskPath, fromDisk } from '../../../core/vault/paths.js';
import type { SetupReport } from '../../../features/device/setup/index.js';
import { addCommand, type Register } from '../command.js';
import { inert, paint } from '../terminal.js';

export const init: Register = (program, session) => {
  addCommand(program, {
    usage: 'init [dir]',
    summary: 'create a vault, or adopt a folder of notes',
    examples: ['cairn init ~/notes', 'cd ~/Obsidian/Personal && cairn init'],
  }).action(async (dir: string | undefined) => {
    const { initVault } = await import('../../../features/device/setup/index.js');
    const { nearestVault } = await import('../../../core/vault/locate.js');
    // Inside a vault, `init` mends that one. A vault elsewhere is never meant: then it is this folder.
    const nearest = nearestVault();
    const isHere = nearest && (fromDisk(nearest, process.cwd()) !== null || nearest === diskPath('vault'));
    const around = isHere ? nearest : undefined;
    const chosen = dir ?? (session.options.vault || process.env.CAIRN_VAULT || around);
    session.answer(await initVault({ dir: chosen }), describeSetup);
  });
};

export function describeSetup({ vault, notes, editor, written, hooksFolder, isDefault }: SetupReport): string[] {
  return [
    `${paint.bold(inert(vault))} is ready, with ${plural(notes, editor ? `${editor} note` : 'note')}.`,
    ...(written.length > 0 ? [`Wrote ${written.join(', ')}. Nothing was committed.`] : []),
    `Installed git hooks in ${inert(hooksFolder)}. Any that were there still run.`,
    isDefault ? 'It is the default vault on this device.' : 'To use it, run commands in that folder or pass --vault.',
    paint.dim('Next: `cairn search WORDS`, `cairn serve`, `cairn sync`.'),
  ];
}
