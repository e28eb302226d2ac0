import type { Refreshed } from '../../../core/index/refresh.js';
import { plural } from '../../../core/text/lines.js';
import { addCommand, type Register } from '../command.js';
import { inert, warn } from '../terminal.js';
import { untilStopped } from '../until-stopped.js';

export const watch: Register = (program, session) => {
  addCommand(program, {
    usage: 'watch',
    summary: 'keep the index fresh until stopped',
    examples: ['cairn watch'],
  }).action(async () => {
    const { Watcher } = await import('../../../core/index/watcher.js');
    const vault = await session.vault();
    const watcher = new Watcher(vault, { onChange: logChange, onError: (error) => session.report(error) });
    await watcher.ready;
    const stopped = untilStopped();
    session.answer({ vault: vault.root }, () => [`Watching ${inert(vault.root)}. Ctrl-C stops.`]);
    await stopped;
    await watcher.close();
  });
};

function logChange({ changed, removed }: Refreshed): void {
  for (const [verb, paths] of [
    ['Indexed', changed],
    ['Removed', removed],
  ] as const) {
    if (paths.length > 0) warn(`${verb} ${paths.length === 1 ? paths[0] : plural(paths.length, 'note')}`);
  }
}
