import { type SimpleGit, simpleGit } from 'simple-git';

/** git's everyday commands, with the person's own credentials and configuration. */
export function gitClient(cwd: string, extraEnv: NodeJS.ProcessEnv = {}, silenceLimitMs?: number): SimpleGit {
  // Messages are matched in English.
  const env = { ...process.env, LANGUAGE: 'en', ...extraEnv };
  return simpleGit({
    baseDir: cwd,
    // Otherwise simple-git drops GIT_SSH_COMMAND, GIT_ASKPASS and the like, and forbids short options in hooks.
    allowEnvironment: Object.keys(env),
    unsafe: { allowAbbreviatedOptions: true },
    timeout: silenceLimitMs === undefined ? undefined : { block: silenceLimitMs },
    completion: { onClose: true, onExit: false },
    // By default a failure counts only if it wrote to stderr.
    errors: (error, { exitCode, stdOut, stdErr }) => (exitCode === 0 ? error : Buffer.concat([...stdErr, ...stdOut])),
  }).env(env);
}
