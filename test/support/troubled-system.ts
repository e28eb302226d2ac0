import { folderWith } from './files.js';
import { withFault } from './kill.js';
import { BIN, run } from './processes.js';

const isRoot = process.getuid?.() === 0;
const loading = (fault) => `export NODE_OPTIONS='${withFault(fault)}'`;

/** A user namespace has mounts and limits of its own, so the kernel makes every trouble. */
const IN_NAMESPACE = {
  shell: ['unshare', '-Urm', 'sh'],
  smallDisk: 'mount -t tmpfs -o size=4m none "$V"',
  fillDisk: 'cat /dev/zero > "$V/.filler" 2>/dev/null || true',
  makeReadOnly: 'mount --bind "$V" "$V"; mount -o remount,ro,bind "$V"',
  refusal: 'read-only',
  limitWatches: 'echo 5 > /proc/sys/user/max_inotify_watches',
};

/** What a container allows. Root gives up its right to write anywhere. */
const WITHOUT_NAMESPACE = {
  shell: isRoot ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-dac_override', 'sh'] : ['sh'],
  smallDisk: loading('full-disk'),
  fillDisk: 'touch "$V/.filler"',
  makeReadOnly: `chmod -R a-w "$V"; trap 'chmod -R u+w "$V"' EXIT`,
  refusal: 'permission denied',
  limitWatches: loading('few-watches'),
};

/** Runs a script in which `$V` is the folder's `vault`, and `cairn` is the built command for it. */
const runWith = ({ shell: [program, ...args] }, folder, script) =>
  run(folder, program, [...args, '-ec', `cairn() { "$NODE" "$BIN" --vault "$V" "$@"; }\n${script}`], {
    env: { NODE: process.execPath, BIN, V: `${folder}/vault` },
  });

function hasNamespaces() {
  const { smallDisk, makeReadOnly, limitWatches } = IN_NAMESPACE;
  const script = [smallDisk, makeReadOnly, limitWatches].join('\n');
  return runWith(IN_NAMESPACE, folderWith({ 'vault/.keep': '' }), script).status === 0;
}

const means = !process.env.CAIRN_TEST_NO_NAMESPACES && hasNamespaces() ? IN_NAMESPACE : WITHOUT_NAMESPACE;

/** Shell commands that make trouble on Linux, by the best means that this system has, and `run` for a script of them. */
export const system = { ...means, run: (folder, script) => runWith(means, folder, script) };
