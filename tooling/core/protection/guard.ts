import type { DiskPath } from '../vault/paths.js';

/** A file or a folder that is about to be copied or moved. Both paths are relative to the vault. */
export type Transfer = readonly [from: string, to: string];

/** What a new rule is about: a file, all of a folder when `path` ends in `/`, or the names in it that fit `glob`. */
export interface Place {
  path: string;
  glob?: string;
}

export interface AddedRule {
  /** The file that holds it, relative to the vault. */
  file: string;
  rule: string;
}

export interface NewRule {
  file: DiskPath;
  rule: string;
  write(): void;
}

/** One kind of protection that goes by a file's path. */
export interface Guard {
  /** As in "it is ignored by git". */
  state: string;
  /** For each of these paths that is protected now, a value that says how. */
  before(paths: readonly string[]): Promise<Map<string, string>>;
  /** The files that would lose that at their destinations, given what `before` said. */
  exposed(files: readonly Transfer[], values: ReadonlyMap<string, string>): Promise<Transfer[]>;
  /** A pattern for the names of this file and its like. By default it goes by the extension. */
  globOf?(from: string): string | undefined;
  ruleFor(place: Place, from: string, value: string): NewRule;
}
