import * as z from 'zod';
import { deviceFile } from './device-folders.js';
import { readJsonIfValid } from './files.js';
import { writeAtomically } from './write.js';

const deviceSchema = z
  .looseObject({
    defaultVault: z.string().optional(),
    allowedHosts: z.array(z.string()).optional(),
    followingVaults: z.array(z.string()).optional(),
    connections: z
      .array(
        z.object({
          client: z.string(),
          project: z.string().nullable(),
          vault: z.string(),
          gate: z.boolean().optional(),
        }),
      )
      .optional(),
  })
  .catch({});

export type Device = z.output<typeof deviceSchema>;

export function readDevice(): Device {
  return deviceSchema.parse(readJsonIfValid(deviceFile('device.json')));
}

export function updateDevice(changes: Device): void {
  const content = `${JSON.stringify({ ...readDevice(), ...changes }, null, 2)}\n`;
  writeAtomically(deviceFile('device.json'), content, { mode: 0o600 });
}
