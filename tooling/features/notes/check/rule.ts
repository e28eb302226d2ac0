import type { RuleName } from '../../../core/settings/sections/checks.js';
import type { CheckedFile } from './checked-file.js';
import type { Policy } from './policy.js';
import type { Outline, Surroundings } from './surroundings.js';

export interface Complaint {
  line: number;
  message: string;
}

/** Its default severity is in `DEFAULT_LEVELS`. */
export type Rule =
  | { name: RuleName; check(file: CheckedFile, policy: Policy): Complaint[] | Promise<Complaint[]> }
  | { name: RuleName; checkAmong(file: Outline, others: Surroundings): Complaint[] };
