import type { Rule } from '../rule.js';
import { brokenLink } from './broken-link.js';
import { conflictMarkers } from './conflict-markers.js';
import { duplicateId } from './duplicate-id.js';
import { fileName } from './file-name.js';
import { locked } from './locked.js';
import { schema } from './schema.js';
import { secrets } from './secrets.js';
import { syncConflict } from './sync-conflict.js';
import { tooLarge } from './too-large.js';

export const RULES: Rule[] = [
  secrets,
  conflictMarkers,
  tooLarge,
  locked,
  schema,
  brokenLink,
  duplicateId,
  fileName,
  syncConflict,
];
