// What tool calls mean, across agents that name the same tool differently.
import { clip } from '../text/lines.js';
import type { ToolCall } from './model.js';

export type ToolPurpose = 'shell' | 'edit' | 'read' | 'web' | 'plan' | 'other';

const PURPOSES: [ToolPurpose, RegExp][] = [
  ['shell', /^(?:bash|powershell|(?:local|run)?shell(?:command)?|execcommand|runterminal\w*|container\.exec)$/],
  [
    'edit',
    /^(?:(?:multi|notebook)?edit\w*|(?:write|create|delete)(?:file)?|(?:str|search)?replace|strreplace\w+|(?:apply)?patch)$/,
  ],
  ['web', /^(?:(?:google)?web\w*|browser|fetch)(?:\.|$)/],
  ['read', /^(?:read\w*|view\w*|grep\w*|glob\w*|ls|list(?:dir\w*)?|\w*search(?:filecontent)?)$/],
  ['plan', /^(?:todo\w*|updateplan|\w+planmode|writetodos|task(?:create|update|list|get)|tracker\w+)$/],
];

export const plainToolName = (name: string): string => name.slice(0, 100).toLowerCase().replaceAll('_', '');

export function toolPurpose(name: string): ToolPurpose {
  const plain = plainToolName(name);
  return PURPOSES.find(([, pattern]) => pattern.test(plain))?.[0] ?? 'other';
}

/** A shell call's input is its command, followed by any other arguments as comments. */
export function shellCommand({ name, input }: ToolCall): string | null {
  return toolPurpose(name) === 'shell' ? (input.split('\n\n# ', 1)[0] ?? '') : null;
}

/** A few words on what a call was about. */
export function toolSubject(tool: ToolCall): string {
  const file = tool.files?.[0]?.replace(/^.*[\\/](?=[^\\/]+[\\/][^\\/]+$)/, '…/');
  const firstValue =
    /^(?:description|title|query|pattern|url): (.+)/m.exec(tool.input)?.[1] ?? tool.input.split('\n', 1)[0];
  return clip(shellCommand(tool) ?? file ?? firstValue ?? '', 80);
}
