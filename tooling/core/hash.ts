/** Loaded on first use: it takes milliseconds, and a hook may need none of it. */
export const crypto = (): typeof import('node:crypto') => process.getBuiltinModule('node:crypto');

export function sha256(content: string | Uint8Array): string {
  return crypto().createHash('sha256').update(content).digest('hex');
}
