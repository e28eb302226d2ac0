import {
  type Attachment,
  type Message,
  mapMessages,
  OVERFLOW_PARTS,
  type Threads,
} from '../../../../core/conversation/model.js';
import { sha256 } from '../../../../core/hash.js';
import { trimBlankLines } from '../../../../core/text/lines.js';
import { safeFileName } from '../../../../core/vault/names.js';
import { isNotePath } from '../../../../core/vault/paths.js';
import type { SourceMessage } from '../conversation.js';

/** How many bytes of a message's part may stand in the note. */
export interface InlineLimits {
  tool: number;
  speech: number;
}

export const USUAL_LIMITS: InlineLimits = { tool: 8 * 1024, speech: 256 * 1024 };
/** For a session so long that its note would otherwise be too large to index. */
export const TIGHT_LIMITS: InlineLimits = { tool: 400, speech: 4000 };

/** Moves attachments and bulky parts out of the messages. Files are named by content, so a name never changes meaning. */
export function separateFiles(
  threads: Threads<SourceMessage>,
  limits: InlineLimits,
): { threads: Threads; files: Map<string, Buffer> } {
  const files = new Map<string, Buffer>();
  const store = (name: string, content: Buffer): string => {
    const plain = safeFileName(name.slice(-60)).replace(/[\s()%&']+/g, '-');
    // A file that ends like a note would be indexed as one, and one that ends like a swap file not at all.
    const file = `${sha256(content).slice(0, 10)}-${plain}${isNotePath(plain) || /(?:~|\.tmp|\.sw.)$/.test(plain) ? '.txt' : ''}`;
    files.set(file, content);
    return file;
  };

  const separate = (source: SourceMessage): Message => {
    const attachments = (source.attachments ?? []).map(
      ({ content, ...rest }): Attachment => (content ? { ...rest, file: store(rest.name, content) } : rest),
    );
    const message: Message = { ...source };
    for (const part of OVERFLOW_PARTS) {
      const text = part === 'input' ? source.tool?.input : source[part];
      const limit = source.tool && part !== 'reasoning' ? limits.tool : limits.speech;
      if (text === undefined || text.length * 3 <= limit || Buffer.byteLength(text) <= limit) continue;
      const name = `${part === 'text' && source.tool ? 'output' : part}.txt`;
      attachments.push({ name, file: store(name, Buffer.from(text)), holds: part });
      const start =
        `${trimBlankLines(text.slice(0, limit / 4).replace(/\n.{0,200}$|[\ud800-\udbff]$/, ''))}\n…`.replace(/^\n/, '');
      if (part !== 'input') message[part] = start;
      else if (source.tool) message.tool = { ...source.tool, input: start };
    }
    return attachments.length > 0 ? { ...message, attachments } : message;
  };
  return { threads: mapMessages(threads, separate), files };
}
