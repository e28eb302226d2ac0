// Loaded ahead of the command by `killedAt`. A kill from outside would race with the work, and could come too late.
const childProcess = require('node:child_process');
const fs = require('node:fs');

const { step, nth = 1, orAt, afterMs = 0 } = JSON.parse(process.env.CAIRN_TEST_KILL);
const { openSync, writeFileSync } = fs;
const { spawn } = childProcess;
let seen = 0;

function isDue(description) {
  if (orAt && new RegExp(orAt).test(description)) return true;
  return new RegExp(step).test(description) && ++seen === nth;
}

/** The programs that the command started get on with their work for `afterMs`, and then die with it. */
function die() {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, afterMs);
  process.kill(process.platform === 'win32' ? process.pid : -process.pid, 'SIGKILL');
}

fs.openSync = (file, ...rest) => {
  if (isDue(`open ${file}`)) die();
  return openSync(file, ...rest);
};

fs.writeFileSync = (file, content, options) => {
  if (!isDue(`write ${file}`)) return writeFileSync(file, content, options);
  writeFileSync(file, content.slice(0, content.length / 2), options);
  die();
};

childProcess.spawn = (program, args, options) => {
  const child = spawn(program, args, options);
  if (isDue(`start ${program} ${args.join(' ')}`)) die();
  return child;
};
