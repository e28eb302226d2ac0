import fs from 'node:fs';
import { codeOf } from '../../core/errors.js';
import { fieldsOf } from '../../core/guards.js';
import type { Database } from '../../core/index/database.js';
import { LinkGraph } from '../../core/index/link-graph.js';
import { SkippedNote } from '../../core/note/limits.js';
import { readNoteBytes } from '../../core/note/read.js';
import { localDay } from '../../core/text/dates.js';
import { clip } from '../../core/text/lines.js';
import { readJsonIfValid } from '../../core/vault/files.js';
import { diskPath, isNotePath, type VaultPath } from '../../core/vault/paths.js';
import type { Vault } from '../../core/vault/vault.js';
import type { CommitTimes } from './change-dates.js';
import { Connections } from './connections.js';
import type { Mention, Rendered, RenderOptions } from './markdown/rendered.js';
import type { Renderer } from './markdown/renderer.js';
import type { Card } from './model.js';
import { type Route, type SectionName, sitePath, toUrl } from './urls.js';

/** The health of all vaults, in words. Whoever serves the site works it out. */
export interface VaultsHealth {
  status: string;
  checked: string;
  patterns: string[];
  vaults: {
    name: string;
    tier: string | null;
    environment: string | null;
    notes: number;
    signals: string[];
    troubles: string;
  }[];
}

export interface ScopeOptions {
  base: string;
  /** Only notes with `publish: true`. */
  publicOnly: boolean;
  /** It is served, and may show the state of this device. */
  live: boolean;
  vaultsHealth?: () => Promise<VaultsHealth>;
}

export interface ShownNote {
  file: number;
  path: VaultPath;
  url: string;
  title: string;
  /** Folded. */
  type: string;
  room: string | null;
  summary: string;
  isLive: boolean;
  /** The day that it is about, and the day and time of its last change. */
  day: string;
  changed: string;
}

type Row = [
  file: number,
  path: VaultPath,
  title: string,
  type: string,
  room: string | null,
  summary: string,
  archived: number,
  day: string,
  changed: string,
];

const SUMMARY_CHARS = 200;
const KEPT_SOURCE_BYTES = 4_000_000;

/** The notes that a site may show, while the index stays as it is. Every page is made through it. */
export class Scope {
  readonly links: Connections;
  /** A test of the `notes` table. */
  readonly visible: string;
  /** The attachments that the pages made so far link to. */
  readonly attachments = new Set<VaultPath>();
  private readonly known = new Map<string, ShownNote | undefined>();
  private everything: ShownNote[] | undefined;
  private readonly mentioned = new Map<VaultPath, Mention[]>();
  /** A note is needed again for each page that embeds or quotes it. */
  private readonly recent = new Map<VaultPath, { rendered: Promise<Rendered | null>; size: number }>();
  private recentBytes = 0;
  private readonly results = new Map<unknown, unknown>();
  private lastList: { name: string; value: unknown } | undefined;
  private readonly renderOptions: RenderOptions;

  constructor(
    readonly vault: Vault,
    readonly db: Database,
    readonly options: ScopeOptions,
    readonly renderer: Renderer,
    private readonly commits: CommitTimes,
  ) {
    this.visible = options.publicOnly ? 'published' : '1';
    this.links = new Connections(db, new LinkGraph(db), (path) => this.note(path) !== undefined);
    const obsidian = diskPath(vault.root, '.obsidian');
    const breaks =
      fs.existsSync(obsidian) && !fieldsOf(readJsonIfValid(diskPath(obsidian, 'app.json'))).strictLineBreaks;
    this.renderOptions = { publicOnly: options.publicOnly, breaks };
  }

  url(route: Route): string {
    return toUrl(this.options.base, sitePath(route));
  }

  sectionUrl(kind: SectionName, name = '', page = 1): string {
    return this.url({ kind, name, page });
  }

  /** Works something out once, for all the pages that need it. */
  once<T>(compute: (scope: Scope) => T): T {
    if (!this.results.has(compute)) this.results.set(compute, compute(this));
    return this.results.get(compute) as T;
  }

  /** Works out a long list once for all its pages, which a build writes one after another. Only the last list is kept. */
  longList<T>(name: string, compute: () => T): T {
    if (this.lastList?.name !== name) this.lastList = { name, value: compute() };
    return this.lastList.value as T;
  }

  note(path: string): ShownNote | undefined {
    if (!this.everything && !this.known.has(path) && isNotePath(path))
      this.known.set(path, this.select('path = ?', path)[0]);
    return this.known.get(path);
  }

  /** In path order. */
  all(): ShownNote[] {
    if (this.everything) return this.everything;
    this.everything = this.select('1');
    for (const note of this.everything) this.known.set(note.path, note);
    return this.everything;
  }

  select(condition: string, ...values: string[]): ShownNote[] {
    const [json = '[]'] = this.db.column<string>(
      `SELECT json_group_array(json_array(file, path, title, type_key, room, summary, archived, day, changed))
       FROM (SELECT * FROM notes WHERE ${this.visible} AND ${condition} ORDER BY path)`,
      ...values,
    );
    return (JSON.parse(json) as Row[]).map((row) => this.toNote(row));
  }

  cardsAt(paths: readonly string[]): Card[] {
    return paths.flatMap((path) => this.note(path) ?? []).map(cardOf);
  }

  /** Null for a note that is not shown. The file may have been removed, damaged or made private since it was indexed. */
  async rendered(path: VaultPath): Promise<Rendered | null> {
    const kept = this.recent.get(path);
    const bytes = !kept && this.note(path) && this.bytesAt(path);
    if (!bytes) return kept?.rendered ?? null;
    const rendered = this.render(path, bytes).then((result) => {
      const shown = result?.published || !this.options.publicOnly ? result : null;
      this.mentioned.set(path, shown?.mentions ?? []);
      return shown;
    });
    this.recent.set(path, { rendered, size: bytes.length });
    this.recentBytes += bytes.length;
    for (const [oldest, { size }] of this.recent) {
      if (this.recentBytes <= KEPT_SOURCE_BYTES) break;
      this.recent.delete(oldest);
      this.recentBytes -= size;
    }
    return rendered;
  }

  render(path: VaultPath, bytes: Buffer): Promise<Rendered | null> {
    return this.renderer.render(path, bytes, this.renderOptions);
  }

  async mentionsIn(path: VaultPath): Promise<Mention[]> {
    return this.mentioned.get(path) ?? (await this.rendered(path))?.mentions ?? [];
  }

  private bytesAt(path: VaultPath): Buffer | null {
    try {
      return readNoteBytes(this.vault.root, path);
    } catch (error) {
      if (error instanceof SkippedNote || codeOf(error) !== undefined) return null;
      throw error;
    }
  }

  private toNote([file, path, title, type, room, summary, archived, day, stamp]: Row): ShownNote {
    // The index gives the day of the last save for a note that names no day of its own.
    const [claimed = '', saved = ''] = stamp.split(' ');
    const time = (saved <= this.commits.readAt && this.commits.times.get(path)) || saved;
    const savedDay = localDay(new Date(saved));
    const changedDay = localDay(new Date(time));
    // A build orders by the day alone what git does not date, since a save that changes nothing moves a file's time.
    const changed = `${claimed === savedDay ? changedDay : claimed} ${time === saved && !this.options.live ? 'uncommitted' : time}`;
    return {
      file,
      path,
      url: this.url({ kind: 'note', path }),
      title,
      type,
      room,
      summary: clip(summary, SUMMARY_CHARS),
      isLive: !archived,
      day: day === savedDay && type !== 'daily' ? changedDay : day,
      changed,
    };
  }
}

export function cardOf({ title, url, summary, path }: ShownNote): Card {
  const stem = path.replace(/\.md$/, '');
  return {
    title,
    url,
    summary: summary === title ? '' : summary,
    detail: stem.endsWith(title) ? stem.slice(0, -title.length).replace(/\/$/, '') : stem,
  };
}
