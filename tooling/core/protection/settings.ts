// The protections that cairn.yaml and policy.yaml give by path.
import { isAbsolute } from 'node:path';
import ignore from 'ignore';
import { decodeText, encodeLike } from '../note/decode.js';
import { setProperties } from '../note/edit.js';
import { changeSetting } from '../settings/edit.js';
import { parseSettingsYaml, readSettingsYaml, type Written } from '../settings/file.js';
import { checksSection } from '../settings/sections/checks.js';
import { permissionsSection, type Rule } from '../settings/sections/permissions.js';
import { readSettings } from '../settings/settings.js';
import { readIfPresent } from '../vault/files.js';
import {
  type DiskPath,
  diskPath,
  expandHome,
  fromDisk,
  isArchived,
  POLICY_FILE,
  realPathIfReadable,
  SETTINGS_FILE,
  toDisk,
} from '../vault/paths.js';
import { writeAtomically } from '../vault/write.js';
import type { Guard } from './guard.js';
import { patternFor } from './ignored.js';
import { lockList } from './locks.js';

type Test = (path: string) => boolean;

/** A broken policy must not stop the move that mends it. */
function writtenPolicy(root: DiskPath): Written {
  const read = readSettingsYaml(readIfPresent(toDisk(root, POLICY_FILE)) ?? Buffer.alloc(0));
  return 'written' in read ? read.written : {};
}

/** The patterns of `checks.locked`, or null when locks do not bind. */
export function lockedPatterns(root: DiskPath): string[] | null {
  const checks = checksSection.safeParse(writtenPolicy(root).checks).data;
  return (checks?.rules.locked ?? 'error') === 'error' ? (checks?.locked ?? []) : null;
}

/** `now` is asked again after a rule was added. */
function byPath(state: string, was: Test, now: () => Test, ruleFor: Guard['ruleFor']): Guard {
  return {
    state,
    ruleFor,
    before: async (paths) => new Map(paths.filter(was).map((path) => [path, state])),
    async exposed(files) {
      const holds = now();
      return files.filter(([, to]) => !holds(to));
    },
  };
}

export function ignoredByCairn(root: DiskPath): Guard {
  const file = toDisk(root, SETTINGS_FILE);
  const now = (): Test => {
    const matcher = ignore({ ignorecase: false, allowRelativePaths: true }).add(readSettings(root).ignore);
    return (path) => matcher.ignores(path);
  };
  const add = (pattern: string): void => {
    const before = readIfPresent(file) ?? Buffer.alloc(0);
    const changes = { ignore: [...readSettings(root).ignore, pattern] };
    const text = setProperties(decodeText(before).text, parseSettingsYaml(SETTINGS_FILE, before), changes);
    writeAtomically(file, encodeLike(before, text));
  };
  return byPath(`ignored by ${SETTINGS_FILE}`, now(), now, (place) => ({
    file,
    rule: `ignore: ${patternFor(place)}`,
    write: () => add(patternFor(place)),
  }));
}

export function lockedByPolicy(root: DiskPath): Guard {
  const patterns = (): string[] => lockedPatterns(root) ?? [];
  return byPath(
    'locked',
    lockList(patterns()),
    () => lockList(patterns()),
    (place) => ({
      file: toDisk(root, POLICY_FILE),
      rule: `locked: ${patternFor(place)}`,
      write: () => changeSetting(root, POLICY_FILE, 'checks', 'locked', [...patterns(), patternFor(place)]),
    }),
  );
}

/** As permissions read a path: one with stars and no slash is a name at any depth. */
function reachOf(root: DiskPath, { path }: Rule): Test {
  if (path === undefined) return () => true;
  const isName = path.includes('*') && !path.includes('/');
  const full = realPathIfReadable(diskPath(root, expandHome(path)));
  if (fromDisk(full, root) !== null) return () => true;
  const inside = fromDisk(root, full);
  if (inside === null) return () => false;
  return lockList([(isName ? path : `/${inside}`).replace(/[?[\\]|^[#!]/g, '\\$&')]);
}

/** One guard for each rule that denies a path to agents, or makes them ask. */
export function closedToAgents(root: DiskPath): Guard[] {
  const rulesOf = (answer: 'ask' | 'deny'): Rule[] =>
    permissionsSection.safeParse(writtenPolicy(root).permissions).data?.[answer] ?? [];
  return (['deny', 'ask'] as const).flatMap((answer) =>
    rulesOf(answer).flatMap((rule): Guard[] => {
      const { path: written, tool, access } = rule;
      if (written === undefined) return [];
      const now = (): Test => {
        const tests = rulesOf(answer)
          .filter((other) => other.path && other.tool === tool && other.access === access)
          .map((other) => reachOf(root, other));
        // What only guards a note against change has no work to do in the archive.
        return (path) => (access === 'write' && isArchived(path)) || tests.some((test) => test(path));
      };
      const guard = byPath(`closed to agents by ${POLICY_FILE}`, reachOf(root, rule), now, (place) => {
        const relative = (place.path + (place.glob ?? '')).replace(/\/$/, '');
        const path = isAbsolute(expandHome(written)) ? diskPath(root, relative) : relative;
        return {
          file: toDisk(root, POLICY_FILE),
          rule: `${answer}: ${path}`,
          write: () => changeSetting(root, POLICY_FILE, 'permissions', answer, [...rulesOf(answer), { ...rule, path }]),
        };
      });
      return [guard];
    }),
  );
}
