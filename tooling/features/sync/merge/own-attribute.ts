// What the person's own `merge` attribute says of a file, which Cairn's line in `.git/info/attributes` would hide.
import fs from 'node:fs';
import { commonDirOf } from '../../../core/git/identity.js';
import { attributeOf } from '../../../core/git/rules.js';
import { tryGit } from '../../../core/git/run.js';
import type { Converter, ScratchTree } from '../../../core/git/scratch-tree.js';
import { shellWord } from '../../../core/text/shell-word.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { diskPath } from '../../../core/vault/paths.js';

export async function ownMergeAttribute(
  converter: Converter,
  tree: ScratchTree,
  path: string,
): Promise<string | undefined> {
  const gitDir = converter.newFolder();
  for (const folder of ['info', 'objects', 'refs']) fs.mkdirSync(diskPath(gitDir, folder));
  const lines = readIfPresent(diskPath(commonDirOf(converter), 'info', 'attributes'))?.toString('latin1') ?? '';
  fs.writeFileSync(diskPath(gitDir, 'info', 'attributes'), lines.replace(/^.* merge=cairn\r?$/gm, ''), 'latin1');
  fs.writeFileSync(diskPath(gitDir, 'HEAD'), 'ref: refs/heads/main\n');
  const folder = await tree.withRulesFor([path]);
  const config = ['core.attributesfile', 'core.ignorecase'].flatMap((key) =>
    converter.config.all(key).map((value) => `${key}=${value}`),
  );
  const env = { GIT_DIR: gitDir, GIT_WORK_TREE: folder, GIT_INDEX_FILE: diskPath(gitDir, 'index') };
  const value = (await attributeOf(folder, 'merge', [path], { config, env })).get(path);
  return value === 'cairn' ? undefined : value;
}

/** Runs a driver of the person's as git would. Null when there is none of that name, or it reports a conflict. */
export async function runOwnDriver(
  { top, config, env, newFolder }: Converter,
  name: string,
  path: string,
  [base, ours, theirs]: readonly [Buffer | null, Buffer, Buffer],
): Promise<Buffer | null> {
  const driver = config.get(`merge.${name}.driver`);
  if (driver === undefined) return null;
  const folder = newFolder();
  const values: Record<string, string> = { L: '7', P: path, S: 'base', X: 'ours', Y: 'theirs' };
  for (const [letter, bytes] of Object.entries({ O: base, A: ours, B: theirs })) {
    values[letter] = diskPath(folder, letter);
    fs.writeFileSync(diskPath(folder, letter), bytes ?? '');
  }
  const command = driver.replace(/%([OABLPSXY%])/g, (_, letter: string) =>
    letter === '%' ? '%' : shellWord(values[letter] ?? ''),
  );
  // An alias gives the command the shell that git has on every platform.
  const { code } = await tryGit(top, ['cairn-driver'], { env, config: [`alias.cairn-driver=!${command}`] });
  return code === 0 ? fs.readFileSync(diskPath(folder, 'A')) : null;
}
