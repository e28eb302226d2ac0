import fs from 'node:fs';
import path from 'node:path';

/** Lets a device's folder share V8's cache of the command's code, which holds nothing of a test and is slow to make. */
export function withCodeCache(cairnHome) {
  const shared = path.join(process.env.CAIRN_TEST_SCRATCH, 'code');
  for (const folder of [shared, path.join(cairnHome, 'cache')]) fs.mkdirSync(folder, { recursive: true });
  fs.symlinkSync(shared, path.join(cairnHome, 'cache', 'code'), 'junction');
  return cairnHome;
}
