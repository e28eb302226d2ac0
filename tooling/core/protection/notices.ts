// Nearly any command may archive something, so a door hears of new rules here rather than from each operation.
import type { AddedRule } from './guard.js';

let listener: ((added: AddedRule) => void) | undefined;

export function onRuleAdded(tell: (added: AddedRule) => void): void {
  listener = tell;
}

export const announce = (added: AddedRule): void => listener?.(added);
