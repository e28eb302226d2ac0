// What the person has written for every session.

import { readNoteIfPresent } from '../../../../core/note/read.js';
import { BOOTSTRAP_FILES } from '../../../../core/note/types.js';
import { trimBlankLines } from '../../../../core/text/lines.js';
import { diskPath, fromDisk, realPath, toDisk, type VaultPath } from '../../../../core/vault/paths.js';
import type { Room } from '../../../reports/index.js';
import type { Piece, Request, Section } from '../section.js';

type StandingRequest = Pick<Request, 'vault' | 'project' | 'budget' | 'onlyRoom'>;

/** Only as much of a file as could ever be shown is looked at. */
function pieceOf(source: string, body: string | undefined, { budget }: StandingRequest): Piece[] {
  const text = trimBlankLines(body?.slice(0, 2 * budget + 1000) ?? '');
  return text === '' ? [] : [{ source, text }];
}

function fromVault(name: string, request: StandingRequest): Piece[] {
  return request.onlyRoom ? [] : pieceOf(name, readNoteIfPresent(request.vault.root, name as VaultPath)?.body, request);
}

/** A project's file may be a link, as from AGENTS.md to CLAUDE.md, but not to anything outside the project. */
function fromProject(name: string, request: StandingRequest): Piece[] | undefined {
  const root = request.project?.root;
  const target = root && fromDisk(root, realPath(diskPath(root, name)));
  const note = root && target && /\.(?:md|txt)$/i.test(target) ? readNoteIfPresent(root, target) : null;
  return root && note ? pieceOf(toDisk(root, name as VaultPath), note.body, request) : undefined;
}

export function standingSections(request: StandingRequest, room: Room | null): Section[] {
  const section = (name: string, weight: number, pieces: Piece[]): Section => ({
    name,
    title: name,
    noun: 'file',
    why: 'you wrote it for every session',
    weight,
    pieces,
  });
  const bootstrap = BOOTSTRAP_FILES.flatMap((name) => fromProject(name, request) ?? fromVault(name, request));
  const instructions = room?.path ? pieceOf(room.path, room.instructions, request) : [];
  return [
    section('bootstrap', Math.max(1, bootstrap.length), bootstrap),
    section('memory', 1.5, fromVault('MEMORY.md', request)),
    section('room instructions', 1, instructions),
  ];
}
