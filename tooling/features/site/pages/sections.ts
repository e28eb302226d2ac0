import type { SectionName } from '../urls.js';
import { analytics } from './analytics.js';
import { approvals } from './approvals.js';
import { backlinks } from './backlinks.js';
import { days } from './days.js';
import { agents, skills } from './definitions.js';
import { graph } from './graph.js';
import { health } from './health.js';
import { jobs } from './jobs.js';
import { facts, loci, rooms } from './memory.js';
import type { Section } from './paging.js';
import { review } from './review.js';
import { sessions } from './sessions.js';
import { tags } from './tags.js';
import { vaults } from './vaults.js';

/** In the order of the navigation. */
export const SECTIONS: Record<SectionName, Section> = {
  days,
  sessions,
  rooms,
  facts,
  loci,
  tags,
  skills,
  agents,
  graph,
  analytics,
  review,
  approvals,
  jobs,
  vaults,
  health,
  backlinks,
};
