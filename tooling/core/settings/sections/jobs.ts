import * as z from 'zod';

export const jobsSection = z
  .object({
    max: z.int().min(0).default(256).describe('The most jobs that may be open.'),
    workers: z.int().min(1).max(64).default(4).describe('How many actions run at once.'),
    per_minute: z.int().min(0).default(10).describe('How many jobs one agent may add or start in a minute.'),
  })
  .prefault({});
