import { BaseSequencer } from 'vitest/node';

const SLOW = /\/test\/(?:e2e|surfaces|features\/(?:automation|federation|governance|sync|notes\/check))\//;

/** Starts with the folders whose tests run many processes, so that no long file is left to run alone at the end. */
export class SlowFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => (SLOW.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}
