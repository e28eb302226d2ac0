import { defineOperation } from '../../../core/operation.js';
import { type CheckReport, checkInput, checkVault } from '../../notes/check/index.js';

/** `check`, with the links into other vaults followed. */
export const checkAcross = defineOperation(
  checkInput,
  (vault, input): Promise<CheckReport> =>
    checkVault(vault, input, async (targets) => (await import('../searching/index.js')).resolveAcross(vault, targets)),
);
