import vm from 'node:vm';
import { CairnError } from '../errors.js';

const LIMIT_MS = 2000;
let runner: { context: vm.Context; script: vm.Script } | undefined;

/** Runs work with a pattern that someone else wrote, and that could backtrack for years. */
export function withForeignPattern<T>(pattern: RegExp, work: () => T): T {
  runner ??= { context: vm.createContext({}), script: new vm.Script('work()') };
  try {
    return runner.script.runInContext(Object.assign(runner.context, { work }), { timeout: LIMIT_MS });
  } catch (error) {
    if (Object(error).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new CairnError('timeout', `The pattern ${pattern} takes too long. Make it simpler.`);
  }
}
