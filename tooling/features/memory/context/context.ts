import { isAbsolute } from 'node:path';
import * as z from 'zod';
import { refreshField } from '../../../core/fields.js';
import type { Database } from '../../../core/index/database.js';
import { defineOperation } from '../../../core/operation.js';
import { type Project, projectAt, projectNamed } from '../../../core/project.js';
import { estimateTokens } from '../../../core/text/bytes.js';
import { recordUse } from '../../../core/vault/usage.js';
import type { Vault } from '../../../core/vault/vault.js';
import { describeRoom, type Room, requireRoom } from '../../reports/index.js';
import { findProjectNote } from '../index.js';
import { type Layout, layOut } from './layout.js';
import type { Request, Section } from './section.js';
import { factsSection } from './sections/facts.js';
import { dailySection, roomSection, sessionsSection, workingSection } from './sections/recent.js';
import { standingSections } from './sections/standing.js';

export interface Context extends Layout {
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

export const buildContext = defineOperation(
  z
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
      refresh: refreshField,
    })
    .refine(({ all, onlyRoom }) => !(all && onlyRoom), 'all cannot go with onlyRoom')
    .refine(({ room, onlyRoom }) => room || !onlyRoom, 'onlyRoom needs a room'),
  async (vault, { project: named = '.', room: wanted, client, refresh, ...options }): Promise<Context> => {
    const isFolder = isAbsolute(named) || /^\.\.?$|[\\/]/.test(named);
    const project = isFolder ? projectAt(named, vault.root) : projectNamed(named);
    const room = await vault.index.read((db) => roomOf(db, vault, wanted, project), { refresh });
    const request: Request = { session: undefined, ...options, vault, project, room: room?.name ?? null, warnings: [] };

    const stable = [...standingSections(request, room), ...(await skillsSections(request, client))];
    const [sessions, daily] = await vault.index.read(
      (db) => {
        const recent = sessionsSection(db, request);
        return [recent, dailySection(db, request, recent.pieces)] as const;
      },
      { refresh: false },
    );
    const head = layOut(stable, [], options.budget);
    const whole = head.sections.flatMap(({ sources, cut }) => sources.filter((source) => !cut.includes(source)));
    const facts = await factsSection(request, head.text);
    const recalled = [roomSection(room), facts.section, workingSection(request), daily, sessions];
    const layout = layOut(stable, [...recalled, ...(await answerSections(request, whole))], options.budget);

    const sources = [...new Set(layout.sections.flatMap((section) => section.sources))];
    recordUse(
      vault.root,
      facts.matched.filter((path) => sources.includes(path)),
    );
    return {
      text: layout.text,
      sources,
      budget: options.budget,
      bytes: Buffer.byteLength(layout.text),
      tokens: estimateTokens(layout.text),
      stableBytes: layout.stableBytes,
      sections: layout.sections,
      project: project?.name ?? null,
      room: request.room,
      ...(request.warnings.length > 0 && { warnings: [...new Set(request.warnings)] }),
    };
  },
);

function roomOf(db: Database, { root }: Vault, wanted: string | undefined, project: Project | null): Room | null {
  const name = wanted ?? (project && findProjectNote(db, project.names)?.room);
  return name ? describeRoom(db, root, requireRoom(db, name)) : null;
}

async function skillsSections(request: Request, client: string | undefined): Promise<Section[]> {
  const { skills, agents } = request.vault.settings();
  if (request.onlyRoom || !(skills || agents)) return [];
  const pieces = (await import('./sections/skills.js')).skillsPieces(request, client);
  return [{ name: 'skills', title: 'skills', noun: 'skill list', weight: 1.5, pieces }];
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
  const request = {
    vault,
    project,
    budget,
    query: '',
    room: null,
    onlyRoom: false,
    session: undefined,
    model: false,
    warnings: [],
  };
  const { text, sections } = layOut(standingSections(request, null), [], budget);
  return { text, sources: sections.flatMap(({ sources }) => sources) };
}
