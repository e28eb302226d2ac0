import { asSubsection } from '../../../core/note/sections.js';
import { trimBlankLines } from '../../../core/text/lines.js';
import type { DiskPath } from '../../../core/vault/paths.js';
import { type Definition, filesOf, isCleared } from '../index.js';
import { type Agent, loadAgent } from './agent.js';

const MAX_LISTED_FILES = 40;

function skillSection(root: DiskPath, skill: Definition, number: number): string {
  const heading = `## ${number}. ${skill.id}`;
  const files = filesOf(skill);
  if (!isCleared(root, skill, files))
    return `${heading}\n\nLeft out: it can run commands, and waits for \`cairn trust\` on this device.`;
  const others = files
    .map(({ path }) => path)
    .filter((path) => path !== 'SKILL.md')
    .slice(0, MAX_LISTED_FILES);
  return [
    heading,
    asSubsection(skill.body),
    ...(others.length > 0 ? [`Its files are in ${skill.folder}: ${others.join(', ')}`] : []),
  ].join('\n\n');
}

/** Role, personality, skills, plugins and a reminder, in that order. */
export function composePrompt(
  root: DiskPath,
  { name, description, body, skills, missingSkills, plugins, readOnly }: Agent,
): string {
  const skillParts = [
    ...skills.map((skill, at) => skillSection(root, skill, at + 1)),
    ...missingSkills.map((missing) => `The skill ${missing} is missing. Say so if the task needs it.`),
  ];
  const reminder = [
    `Stay in your role as ${name}.`,
    skills.length > 0 && 'Apply your skills where they fit.',
    readOnly && 'You only read: change nothing.',
  ];
  const sections = {
    Role: `You are ${name}. ${description}`.trim(),
    Personality: trimBlankLines(body),
    Skills: skillParts.join('\n\n'),
    Plugins: plugins.length > 0 ? `You may use these plugins: ${plugins.join(', ')}.` : '',
    Reminder: reminder.filter(Boolean).join(' '),
  };
  return `${Object.entries(sections)
    .flatMap(([title, text]) => (text === '' ? [] : [`# ${title}\n\n${text}`]))
    .join('\n\n')}\n`;
}

/** What a built-in agent, or the person's fork of it, is told when Cairn itself sets the task. */
export function instructionsOf(root: DiskPath, name: string): string {
  const { body, skills } = loadAgent(root, name, null);
  return [trimBlankLines(body), ...skills.map((skill, at) => skillSection(root, skill, at + 1))].join('\n\n');
}
