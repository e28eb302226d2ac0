// For systems where the limit of watches cannot be lowered for one process. The sixth watch fails as it would there.
const fs = require('node:fs');

const { watch } = fs;
let left = 5;

fs.watch = (...args) => {
  if (left-- > 0) return watch(...args);
  throw Object.assign(new Error('ENOSPC: System limit for number of file watchers reached'), { code: 'ENOSPC' });
};
