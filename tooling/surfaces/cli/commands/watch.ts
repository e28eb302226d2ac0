import type { Refreshed } from '../../../core/index/refresh.js';
import { plural } from '../../../core/text/lines.js';
import type { UpkeepOptions } from '../../../features/device/background/index.js';
import { backgroundListeners } from '../background.js';
import { addCommand, type Register } from '../command.js';
import type { Session } from '../session.js';
import { inert, warn } from '../terminal.js';
import { untilStopped } from '../until-stopped.js';

export const watch: Register = (program, session) => {
  addCommand(program, {
    usage: 'watch',
    summary: 'keep the index fresh until stopped',
    examples: ['cairn watch'],
  }).action(() => watchUntilStopped(session));
};

export async function watchUntilStopped(session: Session, sync?: UpkeepOptions['sync']): Promise<void> {
  const { startUpkeep } = await import('../../../features/device/background/index.js');
  const vault = await session.vault();
  const upkeep = startUpkeep(vault, { ...backgroundListeners(session), onChange: logChange, sync });
  await upkeep.ready;
  const stopped = untilStopped();
  session.answer({ vault: vault.root }, () => [`Watching ${inert(vault.root)}. Ctrl-C stops.`]);
  await stopped;
  await upkeep.close();
}

function logChange({ changed, removed }: Pick<Refreshed, 'changed' | 'removed'>): void {
  for (const [verb, paths] of [
    ['Indexed', changed],
    ['Removed', removed],
  ] as const) {
    if (paths.length > 0) warn(`${verb} ${paths.length === 1 ? paths[0] : plural(paths.length, 'note')}`);
  }
}
