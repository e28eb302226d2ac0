import vm from 'node:vm';
import { CairnError } from './errors.js';
import { fieldsOf } from './guards.js';

const LIMIT_MS = 2000;
let runner: { context: vm.Context; script: vm.Script } | undefined;

/** Runs work that someone else's input could keep going for years, as a pattern can. */
export function withinTime<T>(what: string, work: () => T): T {
  runner ??= { context: vm.createContext({}), script: new vm.Script('work()') };
  try {
    return runner.script.runInContext(Object.assign(runner.context, { work }), { timeout: LIMIT_MS });
  } catch (error) {
    if (fieldsOf(error).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new CairnError('timeout', `${what} takes too long to work out.`);
  }
}
