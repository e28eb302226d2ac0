const MEGABYTE = 1024 * 1024;
/** Chat logs compress some 5 to 100 times. A bomb reaches deflate's ceiling of about 1,000. */
const MAX_RATIO = 500;
const ALWAYS_ALLOWED_BYTES = 64 * MEGABYTE;
const MAX_BYTES = 64 * 1024 * MEGABYTE;

/** Counts what one compressed file unpacks to, the archives inside it included. */
export class Expansion {
  private unpacked = 0;

  constructor(private readonly packed: number) {}

  add(bytes: number): void {
    this.unpacked += bytes;
    if (this.unpacked <= Math.min(MAX_BYTES, Math.max(ALWAYS_ALLOWED_BYTES, this.packed * MAX_RATIO))) return;
    const limit = `${MAX_RATIO} times its size and ${MAX_BYTES / 1024 / MEGABYTE} GB`;
    throw new Error(
      `refused as a zip bomb: it unpacks to ${Math.round(this.unpacked / MEGABYTE)} MB, and the limit is ${limit}`,
    );
  }
}
