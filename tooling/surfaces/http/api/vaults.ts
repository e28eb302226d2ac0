import * as z from 'zod';
import { healthSchema, recentHealth } from '../../../features/device/health/index.js';
import { defineRoute, type Route } from './route.js';

export const VAULT_ROUTES: Route[] = [
  defineRoute({
    method: 'GET',
    path: '/vaults',
    operation: 'health',
    role: 'local',
    input: z.strictObject({}),
    output: healthSchema,
    run: ({ vault }) => recentHealth(vault),
  }),
];
