import fs from 'node:fs';
import { toYaml } from '../../../core/note/compose.js';
import { FORMAT } from '../../../core/settings/general.js';
import { type DiskPath, diskPath } from '../../../core/vault/paths.js';

interface Editor {
  name: string;
  /** Any of these in the folder shows that the editor is in use. */
  signs: string[];
  /** Files of the editor's that look like notes. */
  ignore: string[];
}

const EDITORS: Editor[] = [
  { name: 'Obsidian', signs: ['.obsidian'], ignore: [] },
  { name: 'Logseq', signs: ['logseq/config.edn', 'logseq/bak'], ignore: ['/logseq/'] },
  { name: 'Dendron', signs: ['dendron.yml', 'root.schema.yml'], ignore: [] },
  { name: 'Foam', signs: ['.foam', '.vscode/foam.json'], ignore: [] },
];

/** Cairn's cache, and what editors keep for one device. Syncing these would only cause conflicts. */
export const GIT_IGNORED = [
  '.cairn/',
  '.cairn-*.tmp',
  '.DS_Store',
  '.*.sw[a-p]',
  '*~',
  '.#*',
  '*.md.tmp',
  '.obsidian/workspace*.json',
  '.trash/',
  'logseq/bak/',
  'logseq/version-files/',
  '.dendron.*',
];

export function detectEditor(root: DiskPath): Editor | undefined {
  return EDITORS.find(({ signs }) => signs.some((sign) => fs.existsSync(diskPath(root, sign))));
}

export function starterSettings(editor: Editor | undefined): string {
  return `# Settings of this Cairn vault. Every device shares them.
# yaml-language-server: $schema=.cairn/cairn.schema.json
format: ${FORMAT}

# Files to leave out of search and the site, as .gitignore patterns. They still sync.
${toYaml({ ignore: editor?.ignore ?? [] })}`;
}

export const STARTER_CONTEXT = `# How this vault is laid out

This folder is a Cairn vault: Markdown notes in a git repository. With the \`cairn\` command, use
\`cairn search WORDS\` and \`cairn show NOTE\`. Without it, grep works.

| Path | Holds |
|---|---|
| \`AGENTS.md\` \`SOUL.md\` \`USER.md\` \`IDENTITY.md\` \`RULES.md\` \`MEMORY.md\` | what to read first |
| \`daily/YYYY-MM-DD.md\` | each day's entries, under \`## HH:MM\` |
| \`rooms/<name>/ROOM.md\` | a topic's standing instructions; a note joins it with \`room: <name>\` |
| \`facts/\` | one fact a file; one in \`archive/\` no longer holds |
| \`queries/\` | saved searches |
| \`loci/\` | insights worth keeping |
| \`contacts/\` \`projects/\` \`decisions/\` \`knowledge/\` | one entry a file |
| \`conversations/<provider>/<year>/\` | one AI chat a note, with bulky parts in a folder beside it |
| \`.cairn/products/\` | derived: summaries of those chats, each room's context, and an index of each folder; hidden, so name it to grep |
| \`archive/\` | retired notes; read them only when asked |

Notes link with \`[[Name]]\` and are tagged with \`#tag\` or \`tags:\`. To retire a note, move it to \`archive/\`.
`;
