import type { Rule } from '../rule.js';
import { brokenLink } from './broken-link.js';
import { conflictMarkers } from './conflict-markers.js';

export const RULES: Rule[] = [conflictMarkers, brokenLink];
