// Reading and changing files, inside the working folder alone.
import fs from 'node:fs';
import picomatch from 'picomatch';
import * as z from 'zod';
import { CairnError } from '../../../../core/errors.js';
import { sha256 } from '../../../../core/hash.js';
import { decodeLosslessly, encodeLike } from '../../../../core/note/decode.js';
import { REDACTED } from '../../../../core/text/secrets.js';
import { withinTime } from '../../../../core/time-limit.js';
import { deviceFile } from '../../../../core/vault/device-folders.js';
import { statIfPresent } from '../../../../core/vault/files.js';
import { IgnoreRules } from '../../../../core/vault/ignore-rules.js';
import { withFileLock } from '../../../../core/vault/lock.js';
import { type DiskPath, diskPath, fromDisk, realPath, type VaultPath } from '../../../../core/vault/paths.js';
import { listFiles } from '../../../../core/vault/walk.js';
import { writeAtomically } from '../../../../core/vault/write.js';
import { judgeAction } from '../../../governance/permissions/index.js';
import { replaceOnce } from '../../../notes/index.js';
import { type AgentTool, agentTool, requireToolPermission, type Workplace } from '../tool.js';

const MAX_FILE_BYTES = 10 * 1024 * 1024;
const MAX_FOUND = 200;
const PAGE_CHARS = 24_000;
const path = z.string().min(1).describe('From the working folder');

function locate({ folder }: Workplace, wanted: string): DiskPath {
  const file = realPath(diskPath(folder, wanted));
  if (fromDisk(diskPath(folder), file) !== null) return file;
  throw new CairnError('denied', `${wanted} is outside the working folder.`);
}

function load(file: string): { bytes: Buffer; text: string } | string {
  const stats = statIfPresent(file);
  if (!stats?.isFile()) return stats ? 'is no file' : 'does not exist';
  if (stats.size > MAX_FILE_BYTES) return 'is larger than 10 MB';
  const bytes = fs.readFileSync(file);
  const text = decodeLosslessly(bytes);
  return text === null ? 'is not text' : { bytes, text };
}

function loaded(file: string): { bytes: Buffer; text: string } {
  const content = load(file);
  if (typeof content === 'string') throw new CairnError('unreadable', `${file} ${content}.`);
  return content;
}

const listing = (lines: string[]): string =>
  lines.length === 0
    ? 'Nothing matches.'
    : [...lines.slice(0, MAX_FOUND), ...(lines.length > MAX_FOUND ? ['There are more. Narrow it.'] : [])].join('\n');

export function fileTools(place: Workplace): Record<'Read' | 'Grep' | 'Glob' | 'Write' | 'Edit', AgentTool> {
  const folder = diskPath(place.folder);
  /** The hash of each file as this agent last saw it. */
  const seen = new Map<string, string>();
  const reading = (tool: string, file: string): Parameters<typeof requireToolPermission>[1] => ({
    tool,
    paths: [file],
    access: 'read',
    otherwise: 'allow',
  });
  const isOpen = (tool: string, file: string): boolean =>
    judgeAction(place.vault.root, { ...reading(tool, file), folder, project: place.project }).action === 'allow';

  async function find(tool: string, under: string, glob = '**'): Promise<VaultPath[]> {
    const start = locate(place, under);
    await requireToolPermission(place, reading(tool, start));
    if (!statIfPresent(start)) throw new CairnError('not-found', `${under} does not exist.`);
    if (statIfPresent(start)?.isFile()) return [fromDisk(folder, start) as VaultPath];
    const { files } = listFiles(folder, new IgnoreRules(folder, []), fromDisk(folder, start) ?? undefined);
    const pattern = picomatch.makeRe(`**/${glob.replace(/^\.\//, '')}`);
    return withinTime(`The pattern ${pattern}`, () => files.filter((file) => pattern.test(file))).sort();
  }

  async function change(
    tool: string,
    input: { path: string },
    rewrite: (text: string | undefined, isSeen: boolean) => string,
  ): Promise<string> {
    const file = locate(place, input.path);
    await requireToolPermission(place, { tool, paths: [file], input, otherwise: 'allow' });
    return withFileLock(deviceFile('locks', sha256(file).slice(0, 2)), () => {
      const before = statIfPresent(locate(place, input.path)) && loaded(file);
      const text = rewrite(before?.text, seen.get(file) === (before && sha256(before.bytes)));
      if (before && [REDACTED, '[private]'].some((mark) => text.includes(mark) && !before.text.includes(mark)))
        throw new CairnError(
          'blocked',
          'That would replace a secret, which you were not shown, by its mark. Edit around it.',
        );
      const bytes = before ? encodeLike(before.bytes, text) : Buffer.from(text);
      if (!before || seen.get(file) === sha256(before.bytes)) seen.set(file, sha256(bytes));
      writeAtomically(file, bytes);
      return `${before ? 'Changed' : 'Created'} ${input.path}.`;
    });
  }

  return {
    Read: agentTool(
      {
        name: 'read',
        description: 'Reads a text file, with line numbers.',
        isParallel: true,
        input: z.object({ path, fromLine: z.int().min(1).default(1) }),
      },
      async (input) => {
        const file = locate(place, input.path);
        await requireToolPermission(place, reading('read', file));
        const { bytes, text } = loaded(file);
        seen.set(file, sha256(bytes));
        let page = '';
        for (const [at, line] of text
          .replace(/\n$/, '')
          .split('\n')
          .slice(input.fromLine - 1)
          .entries()) {
          if (page.length > PAGE_CHARS) return `${page}It goes on. Read from line ${input.fromLine + at}.`;
          page += `${input.fromLine + at}\t${line.length > 2000 ? `${line.slice(0, 2000)}[…]` : line}\n`;
        }
        return page;
      },
    ),
    Glob: agentTool(
      {
        name: 'glob',
        description: 'Lists the files that match a pattern such as src/**/*.ts. Hidden and ignored files are left out.',
        isParallel: true,
        input: z.object({ pattern: z.string().min(1).max(500), path: path.default('.') }),
      },
      async (input) =>
        listing(
          (await find('glob', input.path, input.pattern))
            .slice(0, 2 * MAX_FOUND)
            .filter((file) => isOpen('glob', file)),
        ),
    ),
    Grep: agentTool(
      {
        name: 'grep',
        description: 'Finds the lines that match a regular expression.',
        isParallel: true,
        input: z.object({
          pattern: z.string().min(1),
          path: path.default('.'),
          glob: z.string().max(500).optional(),
          ignoreCase: z.boolean().default(false),
        }),
      },
      async (input) => {
        const pattern = new RegExp(input.pattern, input.ignoreCase ? 'i' : '');
        const found = [] as string[];
        for (const file of await find('grep', input.path, input.glob)) {
          const content = load(diskPath(folder, file));
          const lines = typeof content === 'string' ? [] : content.text.split('\n');
          const hits = withinTime(`The pattern ${pattern}`, () =>
            lines.flatMap((line, at) => (pattern.test(line) ? `${file}:${at + 1}: ${line.slice(0, 300)}` : [])),
          );
          if (hits.length > 0 && isOpen('grep', file) && found.push(...hits.slice(0, MAX_FOUND + 1)) > MAX_FOUND) break;
        }
        return listing(found);
      },
    ),
    Write: agentTool(
      {
        name: 'write',
        description: 'Creates a file, or replaces one that you have read.',
        input: z.object({ path, content: z.string() }),
      },
      (input) =>
        change('write', input, (text, isSeen) => {
          if (text !== undefined && !isSeen)
            throw new CairnError('changed', `Read ${input.path} first: you have not seen it as it is now.`);
          return input.content;
        }),
    ),
    Edit: agentTool(
      {
        name: 'edit',
        description: 'Replaces text that a file has exactly once.',
        input: z.object({ path, oldText: z.string().min(1), newText: z.string() }),
      },
      (input) =>
        change('edit', input, (text) => {
          if (text === undefined) throw new CairnError('not-found', `${input.path} does not exist.`);
          return replaceOnce(text, input.oldText, input.newText, input.path);
        }),
    ),
  };
}
