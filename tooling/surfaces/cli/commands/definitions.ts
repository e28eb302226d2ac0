// What the commands for skills and for agents share.
import type { Command } from 'commander';
import { clip } from '../../../core/text/lines.js';
import { diskPath } from '../../../core/vault/paths.js';
import type { Kind, Listed } from '../../../features/skills/index.js';
import { addCommand } from '../command.js';
import type { Session } from '../session.js';
import { columns, diffLines, inert, paint, warn } from '../terminal.js';
import { updateClients } from './install.js';

type Row = Listed & { assigned: string[]; hasUpdate: boolean };

const originOf = ({ origin, hasUpdate }: Row): string =>
  (origin === 'vault' ? 'your own' : origin) + (hasUpdate ? ', update available' : '');
export const clientsText = (clients: readonly string[]): string =>
  clients.length > 5 ? 'every client' : clients.join(', ');

export function describeList(rows: readonly Row[]): string[] {
  for (const { id, warnings } of rows) for (const warning of warnings) warn(`${id}: ${warning}`);
  return columns(rows.map((row) => [row.id, originOf(row), clientsText(row.assigned), clip(row.description, 70)]));
}

export function describeHead(
  row: Row & { kind: Kind; update: { version: string; diff: string } | null },
  facts: Record<string, string>,
): string[] {
  const { kind, id, update } = row;
  const all = { Origin: originOf(row), Path: row.path, Assigned: clientsText(row.assigned), ...facts };
  const advice = `The built-in has changed since you forked it. Take what you want from this and set forked_from: ${update?.version}, or run \`cairn ${kind} reset ${id}\`.`;
  return [
    paint.bold(inert(row.name)),
    inert(clip(row.description, 1024)),
    ...columns(Object.entries(all).filter(([, value]) => value !== '')).map(paint.dim),
    ...row.warnings.map((warning) => paint.yellow(inert(`Warning: ${warning}`))),
    ...(update ? ['', paint.yellow(advice), ...diffLines(update.diff)] : []),
  ];
}

export function addForking(group: Command, session: Session, kind: Kind, example: string): void {
  addCommand(group, {
    usage: 'fork <name>',
    summary: 'make an editable copy of a built-in',
    examples: [`cairn ${kind} fork ${example}`],
  }).action(async (name: string) => {
    const vault = await session.vault();
    session.answer(await session.run('fork', { kind, name }), ({ path }) => [inert(diskPath(vault.root, path))]);
  });
  addCommand(group, {
    usage: 'reset <name>',
    summary: 'return to the built-in',
    examples: [`cairn ${kind} reset ${example}`],
  }).action(async (name: string) => {
    session.answer(await session.run('reset', { kind, name }), (reset) => [
      `${reset.name} is the default again. Yours is kept at ${inert(reset.archived)}.`,
    ]);
    await updateClients(session);
  });
}
