// Which known facts a client is shown beside a batch: enough to tell a repeat or a correction, and no more.
import { shareable } from '../../../../core/text/private.js';
import type { Reader } from '../../../models/clients/index.js';
import { sharedCount, subjectOf } from '../../facts/subject.js';
import type { DistillWriter } from '../distill-writer.js';
import type { KnownFact, Part } from './batch.js';
import { type Portion, providerOf } from './queue.js';

const MAX_KNOWN = 40;

/** A client is told a project's name, and not its remote. Two of one name are numbered. */
export function partsOf(batch: readonly Portion[]): Part[] {
  return batch.map(({ chat, prompts }) => {
    const namesakes = batch.filter((other) => other.chat.project === chat.project).map((other) => other.chat.projectId);
    const place = [...new Set(namesakes)].indexOf(chat.projectId);
    const project = place > 0 ? `${chat.project} (${place + 1})` : chat.project;
    return { project, prompts, day: chat.timeOf(prompts.at(-1)?.message ?? 0).day };
  });
}

/**
 * Only facts that hold in the batch's projects. One that was not learnt from this client's conversations is shown only when
 * a prompt there is about its subject.
 */
export function knownFor(
  batch: readonly Portion[],
  parts: readonly Part[],
  writer: DistillWriter,
  reader: Reader,
): KnownFact[] {
  const ownFolder = `[[conversations/${providerOf(reader.name)}/`;
  const shown = new Map<string, KnownFact & { shared: number }>();
  for (const [at, { chat, prompts }] of batch.entries()) {
    const subject = subjectOf(prompts.map(({ said }) => said).join(' '));
    for (const { path, text: whole, created, sources, projectKeys, error } of writer.factsFor(chat)) {
      const text = shareable(whole);
      const shared = sharedCount(subjectOf(text), subject);
      const isOwn = reader.readsAll || sources.some((source) => source.startsWith(ownFolder));
      if (error !== undefined || (shared === 0 && !isOwn)) continue;
      const before = shown.get(path);
      const here = projectKeys.length > 0 ? [parts[at]?.project ?? ''] : [];
      const projects = [...new Set([...(before?.projects ?? []), ...here])];
      shown.set(path, { path, text, created, projects, shared: Math.max(shared, before?.shared ?? 0) });
    }
  }
  return [...shown.values()]
    .sort((a, b) => b.shared - a.shared || b.created.localeCompare(a.created))
    .slice(0, MAX_KNOWN);
}
