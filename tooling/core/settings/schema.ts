// All that the two settings files may hold. `check`, the editors' JSON Schemas and the manual's reference come from these.
import * as z from 'zod';
import { generalSchema } from './general.js';
import { checksSection } from './sections/checks.js';
import { jobsSection } from './sections/jobs.js';
import { mcpServersSection } from './sections/mcp-servers.js';
import { modelsSection } from './sections/models.js';
import { channelsSection, notifySection } from './sections/notifications.js';
import { permissionsSection } from './sections/permissions.js';
import { agentsSection, skillsSection, tapsSection } from './sections/skills.js';
import { vaultsSection } from './sections/vaults.js';

/** `cairn.yaml` */
export const settingsSchema = generalSchema.extend({
  models: modelsSection,
  skills: skillsSection,
  agents: agentsSection,
  taps: tapsSection,
  jobs: jobsSection,
  mcp_servers: mcpServersSection,
  channels: channelsSection,
  notify: notifySection,
  vaults: vaultsSection,
});

/** `policy.yaml` */
export const policySchema = z.object({ checks: checksSection, permissions: permissionsSection });

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** As a person writes it: before defaults are filled in and durations are read. */
export const toJsonSchema = (schema: z.ZodType): JsonSchema =>
  z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
    // YAML reads `2024` as a number, which such a key takes for text.
    override: ({ zodSchema, jsonSchema }) => {
      if (zodSchema instanceof z.ZodString && zodSchema.def.coerce)
        Object.assign(jsonSchema, { type: ['string', 'number'] });
    },
  });
