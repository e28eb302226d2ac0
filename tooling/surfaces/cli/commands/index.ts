import type { Register } from '../command.js';
import { check } from './check.js';
import { clone } from './clone.js';
import { digest } from './digest.js';
import { importCommand } from './import.js';
import { init } from './init.js';
import { list } from './list.js';
import { newNote } from './new.js';
import { search } from './search.js';
import { serve } from './serve.js';
import { sessions } from './sessions.js';
import { show } from './show.js';
import { site } from './site.js';
import { stats } from './stats.js';
import { status } from './status.js';
import { sync } from './sync.js';
import { updateIndex } from './update-index.js';
import { watch } from './watch.js';

/** In the order of `cairn --help`. */
export const COMMAND_GROUPS: Record<string, Register[]> = {
  'Every day': [search, show, list, newNote, sync, serve, status],
  Conversations: [importCommand, sessions, digest, stats],
  'Setting up': [init, clone],
  Upkeep: [check, updateIndex, watch, site],
};
