import { checksum } from '../../../core/conversation/model.js';
import { sha256 } from '../../../core/hash.js';
import { factKey } from '../../../core/note/fact.js';
import { today } from '../../../core/text/dates.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import type { Chat } from '../distill/chat.js';
import { isForTheMoment, isHedged, leansOnTheConversation } from '../distill/extract/moment.js';
import { readsAsRule } from '../distill/extract/repeated.js';
import { relationOf } from '../facts/reversal.js';
import { subjectOf } from '../facts/subject.js';
import { type CandidateRecord, candidateRecords } from './candidates.js';

/** What scores less is mostly a remark about the task, however often it is made. */
const LEAST_PROMOTED = 0.4;

/** The candidates as one run of distilling adds to them. */
export class Waiting {
  added = 0;
  private loaded: Map<string, CandidateRecord> | undefined;

  constructor(private readonly root: DiskPath) {}

  /** When the person has now said it twice, which makes it a rule, returns the ids of the earlier times. */
  add(
    chat: Chat,
    { text, score, message }: { text: string; score: number; message: number },
    dryRun: boolean,
  ): string[] {
    const said = chat.messages[message];
    if (!said || !chat.isWitnessed || text.includes('[private]')) return [];
    const { project, projectId, profile } = chat;
    const record: CandidateRecord = {
      text,
      score,
      message,
      project,
      projectId,
      provider: profile.provider,
      conversation: profile.id,
      date: chat.timeOf(message).day || today(),
      checksum: checksum(said),
      isSettled: false,
    };
    this.loaded ??= candidateRecords(this.root).all();
    const id = sha256(`${projectId} ${factKey(text)}`).slice(0, 8);
    const same = [...this.loaded].filter(
      ([key, other]) => key === id || (other.projectId === projectId && relationOf(text, other.text) === 'same'),
    );
    if (same.length > 0) {
      const isOpen = same.every(([, other]) => !other.isSettled);
      const mayBeRule = score >= LEAST_PROMOTED && standsAlone(text);
      return isOpen && mayBeRule && same.some(([, other]) => isSaidAgain(record, other))
        ? same.map(([key]) => key)
        : [];
    }
    this.loaded.set(id, record);
    this.added++;
    if (!dryRun) candidateRecords(this.root).set(id, record);
    return [];
  }

  settle(ids: readonly string[]): void {
    for (const [id, record] of this.loaded ?? []) if (ids.includes(id)) record.isSettled = true;
    candidateRecords(this.root).update(ids, (record) => record && { ...record, isSettled: true });
  }
}

/** A prompt that is sent again the same day, as after a failure or to a second agent, is said once. */
function isSaidAgain(now: CandidateRecord, before: CandidateRecord): boolean {
  const isSameChat = now.provider === before.provider && now.conversation === before.conversation;
  if (isSameChat) return now.message !== before.message && now.checksum !== before.checksum;
  return now.checksum !== before.checksum || now.date !== before.date;
}

/** "Try again" is said often, and is no rule. */
function standsAlone(text: string): boolean {
  const plain = text.toLowerCase().replaceAll('’', "'");
  const isOfTheTask = leansOnTheConversation(plain) || isForTheMoment(plain) || isHedged(plain);
  return subjectOf(text).size >= 1 && !/[?？]\s*$/.test(text) && !isOfTheTask && readsAsRule(text);
}
