import fs from 'node:fs';
import path from 'node:path';
import { installPeer, peerFolder } from './peers.mjs';

/** Installs the peer outside the project, once. It needs Node 22, which comes from npm too. */
export function installQmd() {
  const folder = peerFolder();
  const nodeFolder = path.join(folder, 'node_modules', 'node', 'bin');
  const qmd = path.join(folder, 'node_modules', '@tobilu', 'qmd');
  const env = { PATH: `${nodeFolder}${path.delimiter}${process.env.PATH}` };
  if (!fs.existsSync(qmd)) installPeer(folder, ['node@22', '@tobilu/qmd'], env);
  const { version, bin } = JSON.parse(fs.readFileSync(path.join(qmd, 'package.json'), 'utf8'));
  return {
    name: `qmd ${version}`,
    env,
    command: (...args) => [path.join(nodeFolder, 'node'), path.join(qmd, bin.qmd), ...args],
  };
}
