import * as z from 'zod';
import { dayField } from '../../../core/fields.js';
import { defineOperation } from '../../../core/operation.js';
import { projectFolder } from '../../../core/project.js';
import { changeSetting } from '../../../core/settings/edit.js';
import { type Rule, ruleSchema } from '../../../core/settings/sections/permissions.js';
import { type AuditEntry, audit, auditEntries } from '../../../core/vault/audit-log.js';
import { readIfPresent } from '../../../core/vault/files.js';
import { type DiskPath, POLICY_FILE, toDisk } from '../../../core/vault/paths.js';
import { requirePerson } from '../../../core/vault/person.js';
import { accept, trusted } from '../../../core/vault/trust.js';
import { judgeAction } from './judge.js';
import { ANSWERS, type Answer, lineOf, parsePermissions, readPermissions, trustablePolicies } from './rules.js';
import { isWindowsShellTool, mcpNameOf } from './tool-names.js';
import type { Verdict } from './verdict.js';

type Explained = Pick<Verdict, 'action' | 'rule' | 'subject'>;

export const testPolicy = defineOperation(
  z
    .strictObject({
      shell: z.string().optional(),
      tool: z.string().min(1).optional(),
      path: z.string().min(1).optional(),
      access: z.enum(['read', 'write']).default('write'),
      folder: z.string().min(1).default('.'),
    })
    .refine(({ shell, tool, path }) => shell !== undefined || tool || path, 'needs a shell command, a tool or a path'),
  async ({ root }, { tool, path, ...action }): Promise<Explained & { parts: Explained[] }> => {
    const found = judgeAction(root, {
      ...action,
      tool: tool ?? (action.shell === undefined ? action.access : 'shell'),
      mcp: tool === undefined ? undefined : mcpNameOf(tool),
      isWindowsShell: isWindowsShellTool(tool ?? ''),
      paths: path ? [path] : [],
    });
    const explained = ({ action: answer, rule, subject }: Verdict): Explained => ({ action: answer, rule, subject });
    const isOverruled = ({ source, subject }: Verdict): boolean =>
      source === 'default' && found.parts.some((other) => other.subject === subject && other.source !== 'default');
    const telling = found.parts
      .filter((part) => (part.subject || part.action !== 'allow') && !isOverruled(part))
      .map(explained);
    return {
      ...explained(found),
      parts: [...new Map(telling.map((part) => [JSON.stringify(part), part])).values()],
    };
  },
);

export const listRules = defineOperation(
  z.strictObject({ folder: z.string().min(1).default('.') }),
  async ({ root }, { folder }): Promise<{ rules: (Rule & { action: Answer; active: boolean })[]; fault?: string }> => {
    const permissions = readPermissions(root, projectFolder(folder));
    const active = ANSWERS.toReversed().flatMap((action) => [
      ...new Map(permissions[action].map((rule) => [lineOf(action, rule), { action, ...rule, active: true }])).values(),
    ]);
    return {
      rules: [...active, ...permissions.waiting.map((rule) => ({ action: 'allow' as const, ...rule, active: false }))],
      fault: permissions.fault,
    };
  },
);

/** Writes rules into the vault's policy, and trusts these and no others. */
export function keepRules(root: DiskPath, answer: Answer, added: readonly Rule[]): void {
  requirePerson('change the policy');
  const all = [...parsePermissions(readIfPresent(toDisk(root, POLICY_FILE)))[answer], ...added];
  changeSetting(root, POLICY_FILE, 'permissions', answer, [
    ...new Map(all.map((rule) => [lineOf(answer, rule), rule])).values(),
  ]);
  const accepted = [
    ...(trusted(root).get('policy:vault')?.split('\n') ?? []),
    ...added.map((rule) => lineOf(answer, rule)),
  ];
  const inOrder = (trustablePolicies(root, undefined)[0]?.content.split('\n') ?? []).filter((line) =>
    accepted.includes(line),
  );
  accept(root, {
    id: 'policy:vault',
    content: [...new Set([...inOrder, ...accepted])]
      .filter(Boolean)
      .map((line) => `${line}\n`)
      .join(''),
  });
  for (const rule of added)
    audit(root, { kind: 'policy', actor: 'you', subject: lineOf(answer, rule), outcome: 'added', detail: '' });
}

export const addRule = defineOperation(
  z.strictObject({ action: z.enum(ANSWERS), rule: ruleSchema }),
  async ({ root }, { action, rule }): Promise<{ action: Answer; rule: Rule }> => {
    keepRules(root, action, [rule]);
    return { action, rule };
  },
);

export const readAudit = defineOperation(
  z.strictObject({
    kind: z.string().optional(),
    outcome: z.string().optional(),
    since: dayField.optional(),
    limit: z.int().min(1).default(50),
  }),
  async ({ root }, { kind, outcome, since, limit }): Promise<{ entries: AuditEntry[] }> => {
    const entries = [] as AuditEntry[];
    const start = since ? new Date(`${since}T00:00`).toISOString() : '';
    for (const entry of auditEntries(root)) {
      const isWanted =
        entry.kind === (kind ?? entry.kind) && entry.outcome === (outcome ?? entry.outcome) && entry.time >= start;
      if (isWanted && entries.push(entry) === limit) break;
    }
    return { entries: entries.reverse() };
  },
);
