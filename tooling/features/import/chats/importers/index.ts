import type { Importer } from '../importer.js';
import { aiStudio } from './ai-studio.js';
import { chatgpt } from './chatgpt.js';
import { claude } from './claude.js';
import { claudeCode } from './claude-code.js';
import { codex } from './codex.js';
import { cursor } from './cursor.js';
import { geminiCli } from './gemini-cli.js';
import { generic } from './generic.js';
import { opencode } from './opencode.js';

/** The first that matches reads the input, so the loosest shape comes last. */
export const IMPORTERS: Importer[] = [
  chatgpt,
  claude,
  aiStudio,
  geminiCli,
  claudeCode,
  codex,
  cursor,
  opencode,
  generic,
];
