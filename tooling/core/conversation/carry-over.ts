// When one version of a conversation replaces another, nothing that only the old one holds may be lost.
import { addTo } from '../collections.js';
import { allMessages, checksum, type Message, mapMessages, type Revision, type Threads } from './model.js';
import { isRequest } from './work.js';

export interface Version extends Pick<Revision, 'count' | 'size'> {
  updated: string | null;
}

/** Positive when `a` is the later version. Times decide where both have one, and then length. */
export function compareVersions(a: Version, b: Version): number {
  const byTime = a.updated && b.updated ? Date.parse(a.updated) - Date.parse(b.updated) : 0;
  return byTime || a.count - b.count || a.size - b.size;
}

const identity = ({ role, tool, text }: Message): string =>
  (tool ? `${tool.name}\0${tool.input}` : `${role}\0${text}`).normalize();
const withoutPlace = ({ line: _line, ...message }: Message & { line?: number }): Message => message;

/** `next`, with the person's edits and remarks and the attachments from `old`, and a branch for what it no longer has. */
export function carryOver(old: Threads, next: Threads, keepDropped = true): Threads {
  const result = mapMessages(next, (message) => ({ ...message }));
  const unmatched = new Map<string, Message[]>();
  for (const message of allMessages(result)) {
    addTo(unmatched, identity(message), message);
  }
  const remarks = new Map<Message | undefined, Message[]>();
  const dropped: Message[] = [];
  let anchor: Message | undefined;
  const keepRemark = (text: string): void => {
    remarks.set(anchor, [...(remarks.get(anchor) ?? []), { role: 'system', kind: 'note', text, time: null }]);
  };

  const inherited = new Set(old.branches.flatMap(({ kind, messages }) => (kind === 'inherited' ? messages : [])));
  const sequence = allMessages(result);
  const after = new Map<Message | undefined, Message>(sequence.map((message, at) => [sequence[at - 1], message]));
  for (const message of allMessages(old)) {
    const following = after.get(anchor);
    const { text, reasoning, tool, edited } = message;
    const original =
      edited &&
      [following, ...sequence].find((candidate) => candidate?.role === message.role && checksum(candidate) === edited);
    const same = original || unmatched.get(identity(message))?.shift();
    if (same) {
      anchor = same;
      same.attachments &&= same.attachments.map((item) =>
        item.file ? item : (message.attachments?.find(({ name }) => name === item.name) ?? item),
      );
      if (original) Object.assign(same, { text, reasoning, tool, edited });
      else if (same.text === '') same.text = text;
    } else if (following?.edited === checksum(message)) {
      // In a merge, the edit may be on the other side.
      anchor = following;
    } else if (message.kind === 'note') {
      keepRemark(text);
    } else if (!tool && following?.role === message.role && following.text.startsWith(text)) {
      // A reply that was still being written.
      anchor = following;
    } else if ((keepDropped || edited) && !inherited.has(message)) {
      dropped.push(withoutPlace(message));
    }
  }

  const withRemarks = (messages: Message[]): Message[] =>
    messages.flatMap((message) => [message, ...(remarks.get(message) ?? [])]);
  const branches = result.branches.map((branch) => ({ ...branch, messages: withRemarks(branch.messages) }));
  return {
    messages: [...(remarks.get(undefined) ?? []), ...withRemarks(result.messages)],
    branches: dropped.length > 0 ? [...branches, { kind: 'dropped', after: 0, messages: dropped }] : branches,
  };
}

/** The exchanges that `longer` has beyond the number in `base`. For two stores that spell the same chat differently. */
export function exchangesBeyond(base: readonly Message[], longer: readonly Message[]): Message[] {
  const start = longer.filter(isRequest)[base.filter(isRequest).length];
  return start ? longer.slice(longer.indexOf(start)) : [];
}
