// A slug is a path with a hyphen for every sign, so it cannot be read backwards: `my-app` and `my/app` are the same.
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { parseJson } from '../../../../core/text/json.js';
import { namesUnder } from '../markdown.js';

const HEAD_BYTES = 1 << 16;
/** Claude Code cuts a longer slug here, and adds a hash. */
const MAX_SLUG = 200;

const toSlug = (path: string): string => path.replace(/[^a-z\d]/gi, '-');

/** The folder that one of Claude Code's `projects/<slug>` stands for: as its sessions name it, else as the disk has it. */
export function folderBehindSlug(projectFolder: string): string {
  const slug = basename(projectFolder);
  const [, drive, rest = ''] = /^(?:([a-z])-)?-(.*)$/i.exec(slug) ?? [];
  return namedBySessions(projectFolder, slug) ?? nearestOnDisk(drive ? `${drive}:/` : '/', rest).folder;
}

function namedBySessions(projectFolder: string, slug: string): string | undefined {
  const isIt = (folder: string): boolean => toSlug(folder).slice(0, MAX_SLUG) === slug.slice(0, MAX_SLUG);
  for (const name of namesUnder(projectFolder).filter((other) => /\.jsonl?$/.test(other))) {
    const written = headOf(join(projectFolder, name)).matchAll(/"(?:cwd|projectPath)": ?("(?:[^"\\]|\\.)*")/g);
    const folder = [...written].map(([, quoted = '']) => String(parseJson(quoted))).find(isIt);
    if (folder) return folder;
  }
  return undefined;
}

function headOf(file: string): string {
  try {
    const head = Buffer.alloc(HEAD_BYTES);
    const descriptor = fs.openSync(file, 'r');
    try {
      return head.toString('utf8', 0, fs.readSync(descriptor, head));
    } finally {
      fs.closeSync(descriptor);
    }
  } catch {
    // Another session, or the disk, can still tell.
    return '';
  }
}

/** Follows the slug as far as folders exist. What is left names a folder that has gone. */
function nearestOnDisk(above: string, rest: string): { folder: string; left: number } {
  let best = { folder: join(above, rest), left: rest.length };
  for (const name of rest === '' ? [] : namesUnder(above)) {
    if (!`${rest}-`.startsWith(`${toSlug(name)}-`)) continue;
    const found = nearestOnDisk(join(above, name), rest.slice(name.length + 1));
    if (found.left < best.left) best = found;
  }
  return best;
}
