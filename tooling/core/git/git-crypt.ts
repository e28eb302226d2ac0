const HEADER = '\0GITCRYPT\0';

export const UNLOCK = 'run `git-crypt unlock`';

/** A vault with several keys has a filter for each. */
export const isGitCrypt = (filter: string | undefined): boolean => filter?.startsWith('git-crypt') ?? false;

export const isCiphertext = (bytes: Buffer | null | undefined): boolean =>
  bytes?.toString('latin1', 0, HEADER.length) === HEADER;
