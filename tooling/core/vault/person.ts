import { CairnError } from '../errors.js';

/** Set for every process that Cairn starts on behalf of an agent, a plugin or a job. */
export const ACTOR_VARIABLE = 'CAIRN_ACTOR';

export function requirePerson(what: string): void {
  const actor = process.env[ACTOR_VARIABLE];
  if (actor) throw new CairnError('denied', `Only the person can ${what}, and this is ${actor}.`);
}
