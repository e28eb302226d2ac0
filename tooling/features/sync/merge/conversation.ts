import { isDeepStrictEqual } from 'node:util';
import { carryOver, compareVersions } from '../../../core/conversation/carry-over.js';
import { allMessages } from '../../../core/conversation/model.js';
import { writeTranscript } from '../../../core/conversation/write.js';
import { setProperties } from '../../../core/note/edit.js';
import type { Note } from '../../../core/note/parse.js';

/** A note as the line merge takes it. */
export interface Parts {
  source: string | null;
  body: string;
}

const IMPORTED_KEYS = [
  'type',
  'id',
  'provider',
  'created',
  'updated',
  'project',
  'git_branch',
  'models',
  'tokens',
  'parent',
  'relation',
];

/**
 * When two devices imported different versions of one conversation, gives all three notes the longer one. What then
 * still differs between them is what the person did, and merges like any note. Null in every other case.
 */
export function withLongerTranscript(base: Note | null, a: Note, b: Note): [Parts, Parts, Parts] | null {
  const x = a.transcript;
  const y = b.transcript;
  const hashes = [base?.transcript, x, y].map((transcript) => transcript?.revision.hash);
  // If only one side imported, its changes and the other's edits are apart, and a line merge honours both.
  const isOneSided = hashes[0] === hashes[1] || hashes[0] === hashes[2];
  if (!x || !y || a.id !== b.id || isOneSided) return null;

  const order = compareVersions({ ...x.revision, updated: null }, { ...y.revision, updated: null });
  const [winner, longer, shorter] = order >= 0 ? [a, x, y] : [b, y, x];
  const threads = carryOver(shorter, longer);
  const links = [...new Set([longer.links, shorter.links].flatMap((list) => list.split('\n')).filter(Boolean))].join(
    '\n',
  );
  const isWhole = links === longer.links && isDeepStrictEqual(allMessages(threads), allMessages(longer));
  const transcript = isWhole
    ? winner.body.slice(longer.before.length, winner.body.length - longer.after.length)
    : writeTranscript(threads, { revision: longer.revision, links, filesAt: longer.revision.folder });

  const imported = Object.fromEntries(IMPORTED_KEYS.map((key) => [key, winner.properties[key]]));
  const update = (note: Note | null): Parts => {
    const own = note?.transcript;
    const isRetitled = own && note.title !== own.revision.title.normalize();
    const changes = isRetitled ? imported : { ...imported, title: longer.revision.title };
    return {
      source: setProperties(note?.source ?? '', note?.properties ?? {}, changes),
      body: (own?.before ?? '\n') + transcript + (own?.after ?? ''),
    };
  };
  return [update(base), update(a), update(b)];
}
