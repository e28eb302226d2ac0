import { commonDirOf } from '../git/identity.js';
import type { Repository } from '../git/repository.js';
import { ATTRIBUTES_FILE, attributeOf, attributesLine, filtersOf, mayEncrypt } from '../git/rules.js';
import { readIfPresent } from '../vault/files.js';
import { diskPath } from '../vault/paths.js';
import { askAfter, foldersAbove } from './git-view.js';
import type { Guard, Place, Transfer } from './guard.js';
import { keptOut } from './ignored.js';
import { lineRule } from './rule-files.js';

const STAND_IN = 'cairn-glob';
const DEVICE_ONLY = 'device ';

const filterIn = (value = ''): string => /filter=(\S+)/.exec(value)?.[1] ?? '';
const mentions = (file: string, filter: string): boolean =>
  readIfPresent(file)?.toString().split(/\s+/).includes(`filter=${filter}`) ?? false;
const deviceFileOf = (repository: Repository): string => diskPath(commonDirOf(repository), 'info', 'attributes');

function lineFor({ path, glob }: Place, attributes: string, prefix = ''): string {
  if (glob === undefined) return attributesLine(prefix + path, attributes);
  return attributesLine(prefix + path + STAND_IN, attributes).replace(STAND_IN, () => glob);
}

/** Each file's filter with the attributes that go with it, and whether only this device is to know. */
async function attributesOf(repository: Repository, paths: readonly string[]): Promise<Map<string, string>> {
  const { top, prefix } = repository;
  const root = diskPath(top, prefix);
  const filters = await filtersOf(root, paths);
  const filtered = [...filters.keys()];
  const [ignored, diff, merge, text] = await Promise.all([
    keptOut(root, filtered),
    ...['diff', 'merge', 'text'].map((name) => attributeOf(root, name, filtered)),
  ]);
  const values = new Map<string, string>();
  for (const [path, filter] of filters) {
    const isShared = foldersAbove(prefix + path).some((folder) =>
      mentions(diskPath(top, folder, ATTRIBUTES_FILE), filter),
    );
    const attributes = [
      `filter=${filter}`,
      diff?.get(path) === filter && `diff=${filter}`,
      merge?.get(path) === filter && `merge=${filter}`,
      text?.get(path) === 'unset' && '-text',
    ];
    values.set(path, (isShared && !ignored.has(path) ? '' : DEVICE_ONLY) + attributes.filter(Boolean).join(' '));
  }
  return values;
}

export function filteredByGit(repository: Repository, all: readonly Transfer[]): Guard {
  const { top, prefix } = repository;
  return {
    state: 'encrypted or otherwise stored through a git filter',
    before: (paths) => attributesOf(repository, paths),
    async exposed(files, values) {
      const targets = files.map(([, to]) => to);
      const filters = await askAfter(repository, all, (cwd, options) => filtersOf(cwd, targets, options));
      return files.filter(([from, to]) => {
        const filter = filterIn(values.get(from));
        // Another filter may mean another key. Git LFS hides nothing, so it gives way to any.
        return mayEncrypt(filter) ? filters.get(to) !== filter : !filters.has(to);
      });
    },
    ruleFor: (place, _from, value) =>
      value.startsWith(DEVICE_ONLY)
        ? lineRule(diskPath(deviceFileOf(repository)), lineFor(place, value.slice(DEVICE_ONLY.length), prefix))
        : lineRule(diskPath(top, prefix, ATTRIBUTES_FILE), lineFor(place, value)),
  };
}

/** For an old version that comes back to `path`. The rule that encrypted it may be gone. */
export function onceFiltered(repository: Repository, path: string, filter: string): Guard {
  const value = `${mentions(deviceFileOf(repository), filter) ? DEVICE_ONLY : ''}filter=${filter}`;
  return {
    ...filteredByGit(repository, []),
    before: async (paths) => new Map(paths.includes(path) ? [[path, value]] : []),
  };
}
