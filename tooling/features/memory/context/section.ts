import type { Project } from '../../../core/project.js';
import type { Vault } from '../../../core/vault/vault.js';
import type { ProjectScope } from '../projects/scope.js';
import type { Others } from './others.js';

/** What a context is asked for. */
export interface Request {
  vault: Vault;
  query: string;
  project: Project | null;
  scope: ProjectScope;
  /** What belongs to other projects, and may not appear. */
  others: Others;
  room: string | null;
  /** Nothing from outside the room may appear. */
  onlyRoom: boolean;
  session: string | undefined;
  budget: number;
  model: boolean;
  /** Passages come from the other vaults too. */
  all?: boolean;
  warnings: string[];
}

export interface Piece {
  /** A path in the vault, or on the disk for a file outside it. */
  source: string;
  line?: number;
  /** Shown beside the source. */
  about?: string;
  text: string;
  /** Why it is offered, for `--explain`. */
  why?: string;
  /** Its end is what matters when it has to be cut. */
  keepsEnd?: boolean;
  /** Its claim on the section's bytes, against 1. */
  weight?: number;
  /** Where it is shown among the chosen pieces, the lowest first. By default they keep their order. */
  place?: number;
}

export interface Section {
  name: string;
  title: string;
  /** What one piece is called. */
  noun: string;
  /** Its claim on the budget, against the other sections'. */
  weight: number;
  /** Why its pieces are offered, unless one says otherwise. */
  why: string;
  /** It comes before all else, where there is no query. */
  leads?: boolean;
  /** The most wanted first. */
  pieces: Piece[];
  /** How many more there are than it has offered. */
  more?: number;
}
