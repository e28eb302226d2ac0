import type { Message } from '../../../../core/conversation/model.js';
import { errorLine, inProject } from '../../../../core/conversation/profile.js';
import { shellCommand } from '../../../../core/conversation/tools.js';
import { changedFiles } from '../../../../core/conversation/work.js';
import { clip } from '../../../../core/text/lines.js';
import type { Finding } from '../findings.js';

/** With more changes between, it cannot be told which was the fix. */
const MAX_FILES = 5;
const MAX_COMMANDS = 2;
const CHANGES_SOMETHING = /\b(?:install|add|ci|upgrade|update|chmod|mkdir|migrate|generate|sync|tidy)\b/;

const code = (text: string): string => `\`${clip(text, 100).replaceAll('`', "'")}\``;

/** A command that failed and later passed, with what was done between. */
export function fixesIn(messages: readonly Message[], project: string | null): Finding[] {
  const failedAt = new Map<string, number>();
  return messages.flatMap(({ tool }, at): Finding[] => {
    const command = tool && shellCommand(tool)?.trim();
    if (!command) return [];
    const failure = failedAt.get(command);
    if (tool.failed) failedAt.set(command, failure ?? at);
    else failedAt.delete(command);
    if (tool.failed || failure === undefined) return [];

    const between = messages.slice(failure + 1, at);
    const files = changedFiles(between).map((file) => inProject(project, file));
    const commands = between
      .flatMap((other) => (other.tool && !other.tool.failed && shellCommand(other.tool)) || [])
      .filter((line) => CHANGES_SOMETHING.test(line));
    const error = errorLine(messages[failure]?.text ?? '');
    if (
      files.length + commands.length === 0 ||
      files.length > MAX_FILES ||
      commands.length > MAX_COMMANDS ||
      error === ''
    )
      return [];
    const steps = [
      files.length > 0 && `changing ${files.map(code).join(', ')}`,
      commands.length > 0 && `running ${commands.map(code).join(', ')}`,
    ];
    const text = `${code(command)} failed with ${code(error)}. It passed after ${steps.filter(Boolean).join(' and ')}.`;
    return [{ kind: 'fact', message: at, text, category: 'error', isGlobal: false, error }];
  });
}
