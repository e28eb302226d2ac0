import * as z from 'zod';
import type { Role } from '../../core/settings/sections/models.js';
import { today } from '../../core/text/dates.js';
import { DeviceState } from '../../core/vault/device-state.js';
import type { DiskPath } from '../../core/vault/paths.js';
import type { ReaderName } from './readers.js';

/** The tokens that this device has spent today. A call reserves its most first, so that none can pass the cap. */
export class Spending {
  private readonly state: DeviceState<number>;
  private readonly key: string;

  constructor(root: DiskPath, spender: Role | ReaderName) {
    this.state = new DeviceState(root, 'tokens', z.number());
    this.key = `${today()} ${spender}`;
  }

  get spent(): number {
    return this.state.get(this.key) ?? 0;
  }

  /** Returns false, and reserves nothing, when that would pass the cap. */
  reserve(tokens: number, cap: number): boolean {
    let fits = false;
    this.state.update([this.key], (spent = 0) => {
      fits = spent + tokens <= cap;
      return fits ? spent + tokens : spent;
    });
    return fits;
  }

  correct(difference: number): void {
    this.state.update([this.key], (spent = 0) => Math.max(0, spent + difference));
  }
}
