import { COMMAND_GROUPS } from './commands/index.js';
import { runCli } from './program.js';

void runCli(COMMAND_GROUPS);
