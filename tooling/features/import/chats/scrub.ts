import { isUtf8 } from 'node:buffer';
import { mapMessages } from '../../../core/conversation/model.js';
import { decodeText, encodeLike } from '../../../core/note/decode.js';
import { SkippedNote } from '../../../core/note/limits.js';
import { clip, trimBlankLines } from '../../../core/text/lines.js';
import { withoutPrivate } from '../../../core/text/private.js';
import { redactSecrets } from '../../../core/text/secrets.js';
import type { Conversation, SourceAttachment, SourceMessage } from './conversation.js';

// biome-ignore lint/suspicious/noControlCharactersInRegex: terminal colours and control characters are what is removed
const CONTROLS = /\x1b\[[\d;?]{0,40}[a-zA-Z]|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]/g;

/** Makes a conversation fit to write: no secrets, nothing private, and no characters that a note cannot hold. */
export class Scrubber {
  redacted = 0;

  conversation(source: Conversation): Conversation {
    const line = (text: string | null | undefined, length = 300): string | undefined =>
      (text && clip(this.text(text, true), length)) || undefined;
    const threads = mapMessages(source, (message) => this.message(message));
    // An id names the note, so it is only made one line.
    const name = (id: string): string => clip(id, 300).normalize('NFC');
    return {
      ...source,
      id: name(source.id),
      parent: source.parent && { ...source.parent, id: name(source.parent.id) },
      title: line(source.title, 200),
      project: line(source.project),
      gitBranch: line(source.gitBranch),
      messages: threads.messages,
      branches: threads.branches.filter((branch) => branch.messages.length > 0),
    };
  }

  message({ role, text, time, kind, model, reasoning, tool, attachments, stopped }: SourceMessage): SourceMessage {
    const message: SourceMessage = { role, text: this.text(text, role === 'user'), time };
    if (kind) message.kind = kind;
    if (model) message.model = clip(model, 100);
    if (stopped) message.stopped = clip(this.text(stopped), 300);
    const thought = reasoning && this.text(reasoning);
    if (thought) message.reasoning = thought;
    if (tool) {
      message.tool = { name: clip(this.text(tool.name), 200), input: this.text(tool.input) };
      if (tool.files) message.tool.files = tool.files.map((file) => this.text(file));
      if (tool.failed) message.tool.failed = true;
    }
    if (attachments?.length) message.attachments = attachments.map((attachment) => this.attachment(attachment));
    return message;
  }

  protected text(text: string, isTyped = false): string {
    if (text === '') return text;
    const plain = (text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text).replace(CONTROLS, '').toWellFormed();
    return trimBlankLines(this.withoutSecrets(plain, isTyped));
  }

  private withoutSecrets(text: string, isTyped = false): string {
    const redaction = redactSecrets(withoutPrivate(text, isTyped));
    this.redacted += redaction.count;
    return redaction.text;
  }

  private attachment({ name, content, ...stored }: SourceAttachment): SourceAttachment {
    return { name: clip(this.text(name), 200), ...stored, ...(content && { content: this.content(content) }) };
  }

  /** A file with nothing to hide keeps its bytes. Images and other binary files cannot be searched for secrets. */
  private content(bytes: Buffer): Buffer {
    try {
      const text = isUtf8(bytes) ? bytes.toString() : decodeText(bytes).text;
      const scrubbed = this.withoutSecrets(text);
      return scrubbed === text ? bytes : isUtf8(bytes) ? Buffer.from(scrubbed) : encodeLike(bytes, scrubbed);
    } catch (error) {
      if (error instanceof SkippedNote) return bytes;
      throw error;
    }
  }
}
