import type { Database } from '../../../../core/index/database.js';
import type { Request, Section } from '../section.js';

/** Where the project's last session stopped. It `leads` when work is left. */
export function handoverSection(_db: Database, _request: Request): Section {
  return {
    name: 'handover',
    title: 'Where the last session stopped',
    noun: 'handover',
    why: 'it is the last session in this project',
    weight: 4,
    pieces: [],
  };
}
