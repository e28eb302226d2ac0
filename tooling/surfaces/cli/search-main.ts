// `cairn search` starts here, because loading the other commands would take longer than the search.
import { search } from './commands/search.js';
import { runCli } from './program.js';

void runCli({ Commands: [search] });
