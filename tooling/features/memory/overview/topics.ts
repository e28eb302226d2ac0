import * as z from 'zod';
import { refreshField } from '../../../core/fields.js';
import { defineOperation } from '../../../core/operation.js';
import { decay } from '../facts/strength.js';

export interface Topic {
  name: string;
  kind: 'tag' | 'room' | 'link';
  mentions: number;
  firstSeen: string;
  lastSeen: string;
  /** Its mentions, each halved for every 30 days of its age. */
  weight: number;
  facts: string[];
}

const IN_MEMORY = `NOT archived AND type_key IN ('fact', 'daily', 'decision', 'locus', 'conversation')`;
const MENTIONS = `
  SELECT key, name, 'tag' AS kind, path, day, type_key AS type FROM notes JOIN tags USING (file) WHERE ${IN_MEMORY}
  UNION SELECT room_key, room, 'room', path, day, type_key FROM notes WHERE room_key IS NOT NULL AND ${IN_MEMORY}
  UNION SELECT key, substr(target, length(rtrim(target, replace(target, '/', ''))) + 1), 'link', path, day, type_key
    FROM notes JOIN links USING (file)
    WHERE ${IN_MEMORY} AND kind = 'wiki' AND NOT (target LIKE 'conversations/%' OR target LIKE '%facts/%' OR target = 'MEMORY')
  ORDER BY day, path`;

/** What the person keeps coming back to: the tags, rooms and links of their facts, days, decisions and conversations. */
export const listTopics = defineOperation(
  z.strictObject({ limit: z.int().min(1).default(30), refresh: refreshField }),
  async (vault, { limit, refresh }): Promise<{ topics: Topic[] }> => {
    type Mention = Pick<Topic, 'name' | 'kind'> & Record<'key' | 'path' | 'day' | 'type', string>;
    const topics = new Map<string, Topic>();
    const counted = new Set<string>();
    for (const { key, name, kind, path, day, type } of await vault.index.read((db) => db.all<Mention>(MENTIONS), {
      refresh,
    })) {
      if (counted.has(`${key}\0${path}`)) continue;
      counted.add(`${key}\0${path}`);
      const topic = topics.get(key) ?? { name, kind, mentions: 0, firstSeen: day, lastSeen: day, weight: 0, facts: [] };
      if (type === 'fact') topic.facts.push(path);
      topics.set(key, { ...topic, mentions: topic.mentions + 1, lastSeen: day, weight: topic.weight + decay(day) });
    }
    const heaviest = [...topics.values()].sort((a, b) => b.weight - a.weight).slice(0, limit);
    return { topics: heaviest.map((topic) => ({ ...topic, weight: Number(topic.weight.toPrecision(3)) })) };
  },
);
