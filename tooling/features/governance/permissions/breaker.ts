import * as z from 'zod';
import { DeviceState } from '../../../core/vault/device-state.js';
import type { DiskPath } from '../../../core/vault/paths.js';

/** After so many denials in a row, the classifier is asked no more until the person resets it. */
export const TRIPS_AT = 3;

export const classifierDenials = (root: DiskPath): DeviceState<number> =>
  new DeviceState(root, 'classifier', z.number());
