import * as z from 'zod';
import { escapeMarkdown } from '../../../../core/conversation/markup.js';
import { fenceFor } from '../../../../core/text/lines.js';
import type { Block } from './content-blocks.js';
import { text } from './lenient.js';
import type { Thread } from './thread.js';

const changeSchema = z.object({
  id: text,
  path: text,
  title: text,
  content: text,
  file_text: text,
  old_str: text,
  new_str: text,
});
const ARTIFACT_TOOLS = /^(?:artifacts|create_file|str_replace)$/;
const UNAVAILABLE = '*(An artifact stood here. The export does not include it.)*';
const UNSUPPORTED_NOTICE =
  /(?:```\n)?(?:This block is not supported on your current device yet\.|Viewing artifacts created via the Analysis Tool[^\n]{0,200})(?:\n```)?/g;

/** An artifact as it stood after one message. */
export interface ArtifactVersion {
  title: string;
  content: string;
}

/** The artifacts of one branch, by id. */
export type Artifacts = ReadonlyMap<string, ArtifactVersion>;

/** Applies a block that creates, updates or rewrites an artifact. Undefined for any other block. */
export function replayArtifact(
  artifacts: Artifacts,
  { type, name, input }: Block,
): [id: string, ArtifactVersion] | undefined {
  const change =
    type === 'tool_use' && ARTIFACT_TOOLS.test(name ?? '') ? changeSchema.safeParse(input).data : undefined;
  const id = change?.id ?? change?.path;
  if (!change || !id) return undefined;
  const before = artifacts.get(id);
  const { old_str: old, new_str: replacement } = change;
  // A function, so that `$&` in the new text stays as it is.
  const updated =
    old && before?.content.includes(old) ? before.content.replace(old, () => replacement ?? '') : undefined;
  const content = old ? updated : (change.content ?? change.file_text ?? undefined);
  return content === undefined ? undefined : [id, { title: change.title ?? before?.title ?? id, content }];
}

function fenced(content: string, language = ''): string {
  const fence = fenceFor(content);
  return `${fence}${language}\n${content.replace(/^\n|\n$/g, '')}\n${fence}`;
}

export function missingArtifact(title: string | null | undefined): string {
  return title ? `**${escapeMarkdown(title)}** ${UNAVAILABLE}` : UNAVAILABLE;
}

/** Older answers hold their artifacts and reasoning inline, as `<antArtifact>` and `<antThinking>`. */
export function withoutInlineTags(answer: string, thread: Thread): string {
  return answer
    .replace(/<antThinking>([\s\S]*?)(?:<\/antThinking>\n*|$)/g, (_tag, thought: string) => {
      thread.think(thought);
      return '';
    })
    .replace(/<antArtifact([^<>]*)>([\s\S]*?)(?:<\/antArtifact>|$)/g, (_tag, attributes: string, content: string) => {
      const attribute = (name: string): string | undefined => new RegExp(`\\b${name}="([^"]*)"`).exec(attributes)?.[1];
      const language =
        attribute('language') ?? /(?:react|html|svg|mermaid|markdown)/.exec(attribute('type') ?? '')?.[0];
      return `**${escapeMarkdown(attribute('title') ?? 'Artifact')}**\n\n${fenced(content, language?.replace('react', 'jsx').replace(/\W/g, ''))}`;
    })
    .replace(UNSUPPORTED_NOTICE, UNAVAILABLE);
}
