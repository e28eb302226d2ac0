import type { MemoryClient } from '../memory.js';
import { claudeCode } from './claude-code.js';
import { codex } from './codex.js';
import { gemini } from './gemini.js';

export const CLIENTS: MemoryClient[] = [gemini, claudeCode, codex];
