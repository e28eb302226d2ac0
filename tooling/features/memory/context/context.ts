import * as z from 'zod';
import { refreshField } from '../../../core/fields.js';
import { defineOperation } from '../../../core/operation.js';
import type { Project } from '../../../core/project.js';
import { estimateTokens } from '../../../core/text/bytes.js';
import { diskPath } from '../../../core/vault/paths.js';
import { recordUse } from '../../../core/vault/usage.js';
import type { Vault } from '../../../core/vault/vault.js';
import { describeRoom, requireRoom } from '../../reports/index.js';
import { findProject } from '../projects/known.js';
import { ProjectScope } from '../projects/scope.js';
import { recordGiven } from './given.js';
import { type Layout, layOut } from './layout.js';
import { Others } from './others.js';
import type { Reason } from './pack.js';
import type { Request, Section } from './section.js';
import { factSections } from './sections/facts.js';
import { handoverSection } from './sections/handover.js';
import { dailySection, roomSection, sessionsSection, workingSection } from './sections/recent.js';
import { standingSections } from './sections/standing.js';

export interface Context extends Omit<Layout, 'reasons'> {
  /** With `explain`: why each piece is there. */
  reasons?: Reason[];
  /** Paths in the vault. A file outside it, such as a project's own AGENTS.md, has its whole path. */
  sources: string[];
  budget: number;
  bytes: number;
  /** An estimate. */
  tokens: number;
  project: string | null;
  room: string | null;
  warnings?: string[];
}

const input = z
  .strictObject({
    query: z.string().trim().default('').describe('What the work is about'),
    budget: z.int().min(0).default(8000).describe('Bytes at most'),
    project: z.string().min(1).optional().describe("A project's name or folder; by default the working folder"),
    room: z.string().min(1).optional().describe("By default that of the project's note"),
    onlyRoom: z.boolean().default(false).describe('Leave out all that is not in the room'),
    session: z.string().min(1).optional().describe('Whose working memory to include'),
    client: z.string().optional().describe('Do not list the skills that this client has installed'),
    model: z.boolean().default(true).describe("Use the vault's models, if it has any"),
    all: z.boolean().default(false).describe('Take passages from the other vaults too'),
    explain: z.boolean().default(false).describe('Say why each piece is there'),
    refresh: refreshField,
  })
  .refine(({ all, onlyRoom }) => !(all && onlyRoom), 'all cannot go with onlyRoom')
  .refine(({ room, onlyRoom }) => room || !onlyRoom, 'onlyRoom needs a room');

const ADVICE = `# Remembering

When the person states something lasting, such as a rule, a preference, a correction or a decision, call Cairn's \`remember\` tool with their exact words as \`quote\`.
Leave out what is only about the task in hand.

`;

/** `isInjected` says that a hook gives it unasked. */
async function assemble(vault: Vault, given: z.output<typeof input>, isInjected: boolean): Promise<Context> {
  const { project: named = '.', room: wanted, client, refresh, explain, ...options } = given;
  const { query, budget } = options;
  const db = await vault.index.read((open) => open, { refresh });
  const project = findProject(db, vault.root, named);
  const scope = new ProjectScope(db, vault.root, project);
  const others = new Others(db, vault.root, scope, query, !isInjected && !scope.isEstablished);
  const roomName = wanted ?? scope.note?.room;
  const room = roomName ? describeRoom(db, vault.root, requireRoom(db, roomName)) : null;
  const request: Request = {
    session: undefined,
    ...options,
    vault,
    project,
    scope,
    others,
    room: room?.name ?? null,
    warnings: [],
  };

  const stable = [...standingSections(request, room), ...(await skillsSections(request, client))];
  const handover = handoverSection(db, request);
  const lead = handover.leads && query === '' ? handover : undefined;
  const sessions = sessionsSection(
    db,
    request,
    handover.pieces.map(({ source }) => source),
  );
  const daily = dailySection(db, request, [...handover.pieces, ...sessions.pieces]);
  const head = layOut({ lead, stable }, budget);
  const whole = head.sections.flatMap(({ sources, cut }) => sources.filter((source) => !cut.includes(source)));
  const { rules, facts, matched } = await factSections(db, request, head.text);
  const history = [workingSection(request), ...(lead ? [] : [handover]), daily, sessions];
  const answers = await answerSections(request, [...whole, ...rules.pieces.map(({ source }) => source)]);
  const advice = isInjected && vault.settings().hooks.remember ? ADVICE : '';
  const recalled = [roomSection(room), facts, ...history, ...answers];
  const { reasons, ...layout } = layOut({ lead, stable, rules, advice, recalled, hasQuery: query !== '' }, budget);

  const sources = [...new Set(layout.sections.flatMap((section) => section.sources))];
  recordUse(
    vault.root,
    matched.filter((path) => sources.includes(path)),
  );
  return {
    ...layout,
    sources,
    budget,
    bytes: Buffer.byteLength(layout.text),
    tokens: estimateTokens(layout.text),
    project: project?.name ?? null,
    room: request.room,
    ...(explain && { reasons }),
    ...(request.warnings.length > 0 && { warnings: [...new Set(request.warnings)] }),
  };
}

export const buildContext = defineOperation(input, (vault, given): Promise<Context> => assemble(vault, given, false));

/** What a hook gives a session at its start. No model is asked, since the person is waiting. */
export async function startContext(
  vault: Vault,
  { folder, ...start }: { folder: string; client: string; session: string; budget: number },
): Promise<Context> {
  const fixed = { query: '', onlyRoom: false, model: false, all: false, explain: true, refresh: false };
  const context = await assemble(vault, { ...fixed, ...start, project: diskPath(folder) }, true);
  recordGiven(vault.root, start.session, { kind: 'start', text: context.text, reasons: context.reasons ?? [] });
  return context;
}

async function skillsSections(request: Request, client: string | undefined): Promise<Section[]> {
  const { skills, agents } = request.vault.settings();
  if (request.onlyRoom || !(skills || agents)) return [];
  const pieces = (await import('./sections/skills.js')).skillsPieces(request, client);
  return [
    {
      name: 'skills',
      title: 'skills',
      noun: 'skill list',
      why: 'it is assigned, and this client does not have it',
      weight: 1.5,
      pieces,
    },
  ];
}

async function answerSections(request: Request, shown: string[]): Promise<Section[]> {
  if (request.query === '') return [];
  const { passagesSection, savedQuerySection } = await import('./sections/answers.js');
  return [await savedQuerySection(request), await passagesSection(request, shown)];
}

/** The part of a context that needs no index. */
export function standingContext(
  vault: Vault,
  project: Project | null,
  budget: number,
): { text: string; sources: string[] } {
  const { text, sections } = layOut(
    { stable: standingSections({ vault, project, budget, onlyRoom: false }, null) },
    budget,
  );
  return { text, sources: sections.flatMap(({ sources }) => sources) };
}
