import fs from 'node:fs';
import { CairnError, messageOf } from '../../core/errors.js';
import { gitClient } from '../../core/git/client.js';
import { requireRepository } from '../../core/git/repository.js';
import { git, gitOrNull, nulFields } from '../../core/git/run.js';
import { type DiskPath, diskPath, folderOf, SETTINGS_FILE } from '../../core/vault/paths.js';
import { prepareForSync } from './first-state.js';

/** Clones a repository, and returns the folder of the vault in it. */
export async function cloneRepository(url: string, dir: string): Promise<DiskPath> {
  const top = diskPath(dir);
  if (fs.existsSync(top) && (!fs.statSync(top).isDirectory() || fs.readdirSync(top).length > 0)) {
    throw new CairnError('exists', `${dir} is not empty. Clone into a new folder, or run \`cairn init\` in this one.`);
  }
  try {
    await gitClient(process.cwd()).raw(['clone', '--', url, top]);
  } catch (error) {
    const reason = messageOf(error)
      .replace(/^Cloning into.*\n/, '')
      .trim();
    // One file that cannot be checked out stops git. `prepareForSync` writes the others.
    if (!reason.includes('Clone succeeded, but checkout failed'))
      throw new CairnError('remote-failed', `The clone failed: ${reason}`);
  }
  await checkOutOnlyBranch(top);
  await prepareForSync(requireRepository(top));
  const settingsFiles = nulFields(await git(top, ['ls-files', '-z', '--', `:(glob)**/${SETTINGS_FILE}`]));
  const [folder = ''] = settingsFiles.map(folderOf).sort((a, b) => a.length - b.length);
  return diskPath(top, folder);
}

/** A bare repository's HEAD often names `master` while the vault was pushed to `main`. git then checks out nothing. */
async function checkOutOnlyBranch(top: DiskPath): Promise<void> {
  if (await gitOrNull(top, ['rev-parse', '--verify', '--quiet', 'HEAD'])) return;
  const branches = (await git(top, ['for-each-ref', '--format=%(refname:lstrip=2)', 'refs/remotes'])).split('\n');
  const branch = branches.find((name) => name.endsWith('/main')) ?? branches[0];
  if (branch) await git(top, ['checkout', '--quiet', '--track', branch]);
}
