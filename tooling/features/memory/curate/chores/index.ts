import type { Chore } from '../chore.js';
import { compaction } from './compaction.js';
import { correspondents } from './correspondents.js';
import { duplicates } from './duplicates.js';
import { mentions } from './mentions.js';
import { orphans } from './orphans.js';
import { rivals } from './rivals.js';
import { stale } from './stale.js';
import { twinContacts } from './twin-contacts.js';

/** In this order, each sees what the one before has done. */
export const CHORES: Chore[] = [duplicates, rivals, compaction, stale, twinContacts, correspondents, mentions, orphans];
