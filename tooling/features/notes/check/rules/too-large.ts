import { MAX_READ_BYTES } from '../checked-file.js';
import type { Rule } from '../rule.js';

const MEGABYTE = 1024 * 1024;

export const tooLarge: Rule = {
  name: 'too-large',
  check({ size, findings, inLfs }, { max_file_mb: configured }) {
    const limit = Math.min(configured, MAX_READ_BYTES / MEGABYTE);
    if (inLfs || size <= limit * MEGABYTE || findings.some(({ rule }) => rule === 'too-large')) return [];
    return [
      {
        line: 1,
        message: `${(size / MEGABYTE).toFixed(1)} MB is over the limit of ${limit} MB; keep it in Git LFS or outside the vault, or list it in .gitignore`,
      },
    ];
  },
};
