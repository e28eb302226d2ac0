/** Stable names that scripts may branch on. Add freely; never rename. */
export type ErrorCode =
  | 'usage'
  | 'no-vault'
  | 'bad-settings'
  | 'newer-format'
  | 'not-found'
  | 'ambiguous'
  | 'exists'
  | 'outside-vault'
  | 'unreadable'
  | 'busy'
  | 'no-git'
  | 'not-a-repository'
  | 'git-failed'
  | 'no-identity'
  | 'detached-head'
  | 'git-in-progress'
  | 'remote-failed'
  | 'offline'
  | 'login-refused'
  | 'blocked'
  | 'denied'
  | 'needs-approval'
  | 'already-decided'
  | 'timeout'
  | 'rate-limited'
  | 'failed'
  | 'conflict'
  | 'changed'
  | 'nothing-imported'
  | 'port-in-use'
  | 'unsafe-output'
  | 'invalid'
  | 'private-address'
  | 'no-model'
  | 'model-failed'
  | 'system'
  | 'internal';

/** A failure that the person can mend. The message says what failed, where, and what to do. */
export class CairnError extends Error {
  override readonly name = 'CairnError';

  /** Each bundle has a copy of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Error && value.name === 'CairnError';
  }

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** Fields that `--json` prints beside `error`. */
    readonly data: object = {},
    /** The message for an agent, which has tools where a person has commands. */
    readonly forAgent: string = message,
  ) {
    super(message);
  }
}

/** A `not-found` whose advice differs by who is told. */
export function notFound(what: string, advice: { person: string; agent: string }): CairnError {
  return new CairnError('not-found', `${what} ${advice.person}`, {}, `${what} ${advice.agent}`);
}

/** The `code` of a Node or SQLite error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function isMissingFile(error: unknown): boolean {
  const code = codeOf(error);
  return code === 'ENOENT' || code === 'ENOTDIR';
}

/** No later file would fare better. */
export const isDiskUnwritable = (error: unknown): boolean => /^(?:ENOSPC|EDQUOT|EROFS)$/.test(codeOf(error) ?? '');

export function toCairnError(error: unknown): CairnError {
  if (error instanceof CairnError) return error;
  if (codeOf(error) === 'ENAMETOOLONG') return new CairnError('usage', 'That name is too long for a file.');
  if (/^(?:ENOSPC|EDQUOT|SQLITE_FULL)$/.test(codeOf(error) ?? ''))
    return new CairnError(
      'system',
      `The disk is full (${messageOf(error)}). No note was damaged. Free some space, and try again.`,
    );
  if (codeOf(error)?.startsWith('SQLITE_IOERR'))
    return new CairnError('system', `The disk is full or failing (${messageOf(error)}). No note was damaged.`);
  const fromSystem = /^(E[A-Z]+$|SQLITE_)/.test(codeOf(error) ?? '');
  return new CairnError(fromSystem ? 'system' : 'internal', messageOf(error));
}
