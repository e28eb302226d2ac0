import fs from 'node:fs';
import * as z from 'zod';
import { CairnError, messageOf } from '../../core/errors.js';
import { gitClient } from '../../core/git/client.js';
import { requireRepository } from '../../core/git/repository.js';
import { git, gitOrNull, nulFields } from '../../core/git/run.js';
import { validate } from '../../core/validate.js';
import { type DiskPath, diskPath, folderOf, SETTINGS_FILE } from '../../core/vault/paths.js';
import { loadVault } from '../../core/vault/vault.js';
import { type SetupReport, setUpDevice } from '../device/setup/init.js';

const input = z.strictObject({ url: z.string().min(1), dir: z.string().min(1) });

/** Clones a vault and installs what `init` does on this device. It adds no file to the vault. */
export async function cloneVault(raw: z.input<typeof input>, { asDefault = true } = {}): Promise<SetupReport> {
  const { url, dir } = validate(input, raw, 'usage', 'clone');
  const top = diskPath(dir);
  if (fs.existsSync(top) && (!fs.statSync(top).isDirectory() || fs.readdirSync(top).length > 0)) {
    throw new CairnError('exists', `${dir} is not empty. Clone into a new folder, or run \`cairn init\` in this one.`);
  }
  try {
    await gitClient(process.cwd()).raw(['clone', '--', url, top]);
  } catch (error) {
    throw new CairnError(
      'remote-failed',
      `The clone failed: ${messageOf(error)
        .replace(/^Cloning into.*\n/, '')
        .trim()}`,
    );
  }
  await checkOutOnlyBranch(top);
  const settingsFiles = nulFields(await git(top, ['ls-files', '-z', '--', `:(glob)**/${SETTINGS_FILE}`]));
  const [folder = ''] = settingsFiles.map(folderOf).sort((a, b) => a.length - b.length);
  const vault = loadVault(diskPath(top, folder));
  return setUpDevice(vault, requireRepository(vault.root), asDefault);
}

/** A bare repository's HEAD often names `master` while the vault was pushed to `main`. git then checks out nothing. */
async function checkOutOnlyBranch(top: DiskPath): Promise<void> {
  if (await gitOrNull(top, ['rev-parse', '--verify', '--quiet', 'HEAD'])) return;
  const branches = (await git(top, ['for-each-ref', '--format=%(refname:lstrip=2)', 'refs/remotes'])).split('\n');
  const branch = branches.find((name) => name.endsWith('/main')) ?? branches[0];
  if (branch) await git(top, ['checkout', '--quiet', '--track', branch]);
}
