// The permission rules of a vault and a project, as far as this device trusts them.

import type * as z from 'zod';
import { messageOf } from '../../../core/errors.js';
import { parseSettingsYaml } from '../../../core/settings/file.js';
import { refuseMisspelt } from '../../../core/settings/misspelt-policy.js';
import { permissionsSection, type Rule, ruleSchema } from '../../../core/settings/sections/permissions.js';
import { parseJson } from '../../../core/text/json.js';
import { validate } from '../../../core/validate.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { type DiskPath, diskPath, POLICY_FILE } from '../../../core/vault/paths.js';
import { type Trustable, trusted } from '../../../core/vault/trust.js';

/** From the mildest to the strictest. */
export const ANSWERS = ['allow', 'ask', 'deny'] as const;
export type Answer = (typeof ANSWERS)[number];

export function parsePermissions(
  bytes: Buffer | null,
  name: string = POLICY_FILE,
): z.output<typeof permissionsSection> {
  const written = bytes ? parseSettingsYaml(name, bytes) : {};
  refuseMisspelt(name, written, 'permissions');
  return validate(permissionsSection, written.permissions, 'bad-settings', name, ['permissions']);
}

export interface Permissions extends Record<Answer, Rule[]> {
  /** Allow rules that wait for trust. */
  waiting: Rule[];
  classifier: boolean;
  approvalMs: number;
  /** Why a file could not be read. Nothing is allowed until it is mended. */
  fault?: string;
}

export const lineOf = (answer: Answer, rule: Rule): string => `${answer} ${JSON.stringify(ruleSchema.parse(rule))}`;
export const describeRule = (rule: Rule): string =>
  Object.entries(rule)
    .map((pair) => pair.join(': '))
    .join(', ');
const CLASSIFIER = 'classifier: a model may answer in your place';

function sourcesOf(root: DiskPath, project: DiskPath | undefined): { id: string; file: DiskPath }[] {
  const own = { id: 'policy:vault', file: diskPath(root, POLICY_FILE) };
  return project ? [own, { id: `policy:${project}`, file: diskPath(project, '.agent', POLICY_FILE) }] : [own];
}

/** What loosens the policy counts once it is trusted: a new allow rule, and the removal of any other. */
export function readPermissions(root: DiskPath, project?: DiskPath): Permissions {
  const all: Permissions = { allow: [], ask: [], deny: [], waiting: [], classifier: false, approvalMs: 3_600_000 };
  for (const [at, { id, file }] of sourcesOf(root, project).entries()) {
    const accepted = trusted(root).get(id)?.split('\n') ?? [];
    for (const answer of ['ask', 'deny'] as const)
      all[answer].push(
        ...accepted.flatMap(
          (line) =>
            (line.startsWith(`${answer} `) && ruleSchema.safeParse(parseJson(line.slice(answer.length))).data) || [],
        ),
      );
    try {
      const bytes = readIfPresent(file);
      if (!bytes) continue;
      const { allow, ask, deny, classifier, approval_timeout } = parsePermissions(bytes, file);
      for (const rule of allow) all[accepted.includes(lineOf('allow', rule)) ? 'allow' : 'waiting'].push(rule);
      all.ask.push(...ask);
      all.deny.push(...deny);
      all.classifier ||= classifier && accepted.includes(CLASSIFIER);
      if (at === 0) all.approvalMs = approval_timeout;
    } catch (error) {
      all.fault = messageOf(error);
    }
  }
  return all;
}

export function trustablePolicies(root: DiskPath, project: DiskPath | undefined): Trustable[] {
  return sourcesOf(root, project).flatMap(({ id, file }) => {
    const written = parsePermissions(readIfPresent(file), file);
    const lines = [
      ...ANSWERS.flatMap((answer) => written[answer].map((rule) => lineOf(answer, rule))),
      ...(written.classifier ? [CLASSIFIER] : []),
    ];
    return lines.length > 0 || trusted(root).get(id)
      ? [{ id, content: lines.map((line) => `${line}\n`).join('') }]
      : [];
  });
}
