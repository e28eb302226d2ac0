// What lies near a note: in the graph, in its hierarchy, and by what it shares with others.
import { compare } from '../../../core/collections.js';
import { foldName } from '../../../core/text/fold.js';
import { folderOf, type VaultPath, withoutNoteExtension } from '../../../core/vault/paths.js';
import type { Card, NoteFrame } from '../model.js';
import type { Scope } from '../scope.js';
import { standsForFolder } from './folders.js';

const MAX_NODES = 12;
const MAX_RELATED = 5;
const MAX_CHILDREN = 30;
/** How many of a note's links, backlinks and tags are followed, and how many notes one may lead to. */
const FOLLOWED = 12;
const MAX_SHARERS = 100;

export function localGraph(scope: Scope, path: VaultPath): NoteFrame['graph'] {
  const from = scope.links.outgoing(path);
  const to = scope.links.incoming(path);
  const inTurns = Array.from({ length: MAX_NODES }, (_, at) => [from[at], to[at]]).flat();
  const near = [...new Set(inTurns)].flatMap((other) => scope.note(other ?? '') ?? []).slice(0, MAX_NODES);
  const links = (a: VaultPath, b: VaultPath): boolean => scope.links.outgoing(a).includes(b);
  return {
    nodes: near.map(({ title, url }) => ({ text: title, url })),
    edges: near.flatMap((a, i) =>
      near.flatMap((b, j): [number, number][] =>
        i < j && (links(a.path, b.path) || links(b.path, a.path)) ? [[i, j]] : [],
      ),
    ),
  };
}

const tagged = (): Map<string, VaultPath[]> => new Map();

function withTag(scope: Scope, tag: string): VaultPath[] {
  const known = scope.once(tagged);
  const sql = `SELECT path FROM tags JOIN notes USING (file) WHERE key = ? AND ${scope.visible} LIMIT ?`;
  if (!known.has(tag)) known.set(tag, scope.db.column(sql, foldName(tag), MAX_SHARERS + 1));
  return known.get(tag) ?? [];
}

/** Notes that are not linked with it, but share its tags, targets or sources. What few share counts most. */
export function relatedTo(scope: Scope, path: VaultPath, tags: readonly string[]): Card[] {
  const { links } = scope;
  const targets = links.outgoing(path);
  const sources = links.incoming(path);
  const circles = [
    ...tags.slice(0, FOLLOWED).map((tag) => withTag(scope, tag)),
    ...targets.slice(0, FOLLOWED).map((target) => (links.isHub(target) ? [] : links.incoming(target))),
    ...sources.slice(0, FOLLOWED).map((source) => links.outgoing(source)),
  ];
  const scores = new Map<VaultPath, number>();
  for (const circle of circles.filter(({ length }) => length <= MAX_SHARERS))
    for (const other of circle) scores.set(other, (scores.get(other) ?? 0) + 1 / Math.sqrt(circle.length));
  for (const known of [path, ...targets, ...sources]) scores.delete(known);
  const best = [...scores].filter(([, score]) => score >= 0.2).sort((a, b) => b[1] - a[1] || compare(a[0], b[0]));
  return scope.cardsAt(best.slice(0, MAX_RELATED).flatMap(([other]) => (scope.note(other)?.isLive ? [other] : [])));
}

/** For `a/index.md` the notes in `a/`, and for `a.md` those called `a.b.md`. */
export function childrenOf(scope: Scope, path: VaultPath): Card[] {
  const [start, sign] = standsForFolder(path) ? [folderOf(path), '/'] : [withoutNoteExtension(path), '.'];
  const end = start + String.fromCharCode(sign.charCodeAt(0) + 1);
  const below = scope.db.column<string>(
    `SELECT path FROM notes WHERE ${scope.visible} AND path > ? AND path < ? AND path != ? ORDER BY path LIMIT 500`,
    start + sign,
    end,
    path,
  );
  const isChild = (other: string): boolean =>
    !(standsForFolder(other) ? folderOf(other) : withoutNoteExtension(other)).slice(start.length + 1).includes(sign);
  return scope.cardsAt(below.filter(isChild).slice(0, MAX_CHILDREN)).map((card) => ({ ...card, detail: '' }));
}
