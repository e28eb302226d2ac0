// What clients and hooks wrap around a prompt. None of it is the person's words.

const TAGS = [
  'cairn[-_]\\w+',
  // Claude Code and its editor plug-ins
  'system[-_]reminder|ide_\\w+|local-command-\\w+|command-(?:message|contents)|task-notification|[\\w-]+-hook|bash-std(?:out|err)',
  // Codex
  'environment_context|user_instructions|INSTRUCTIONS|\\w+[_ ]instructions|turn_aborted|subagent_notification|skill|collaboration_mode',
  // Gemini CLI and Cursor
  'session_context|hook_context|user_info|attached_files|additional_data|open_and_recently_viewed_files|timestamp',
];
const OPENING = new RegExp(`<(${TAGS.join('|')})(?: [^<>\\n]{0,500})?>`, 'g');

/** Removes injected blocks and keeps the words around them. */
export function withoutInjected(text: string): string {
  if (!text.includes('<')) return text;
  const unclosed = new Set<string>();
  let kept = '';
  let from = 0;
  for (const { 1: tag = '', index } of text.matchAll(OPENING)) {
    // A tag in backticks is being talked about.
    if (index < from || unclosed.has(tag) || text[index - 1] === '`') continue;
    const close = text.indexOf(`</${tag}>`, index);
    if (close < 0) {
      unclosed.add(tag);
      continue;
    }
    kept += text.slice(from, index);
    from = close + tag.length + 3;
  }
  return from === 0 ? text : (kept + text.slice(from)).trim();
}

/** What stands between the first `<tag>` and the last `</tag>`. */
export function tagContent(text: string, tag: string): string | undefined {
  const [start, end] = [text.indexOf(`<${tag}>`), text.lastIndexOf(`</${tag}>`)];
  return start < 0 || end < start ? undefined : text.slice(start + tag.length + 2, end).trim();
}
