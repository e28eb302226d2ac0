import { defineOperation } from '../../../core/operation.js';
import { type SyncReport, syncVault } from '../../sync/index.js';
import { announced } from './alerts.js';

/** A sync whose failures, conflicts and blocked commits reach the person's channels. */
export const syncAndAlert = defineOperation(
  syncVault.input,
  (vault, input): Promise<SyncReport> => announced(vault, syncVault(vault, input)),
);
