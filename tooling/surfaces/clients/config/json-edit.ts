import { isDeepStrictEqual } from 'node:util';
import { getNodeValue, type JSONPath } from 'jsonc-parser';
import {
  type ConfigFile,
  callsOwnHook,
  isOwnHook,
  isOwnServer,
  type JsonEntry,
  withOwnersChoices,
} from './config-file.js';
import { nodeAt, withoutValue, withValue } from './json-text.js';

type JsonFile = ConfigFile & { format: 'json' };

function valueAt(text: string, path: JSONPath): unknown {
  const node = nodeAt(text, path);
  return node && JSON.parse(JSON.stringify(getNodeValue(node)));
}

/** Where Cairn's hooks stand in a list, the last first. The person may have put one in a group with their own. */
function ownHooks(text: string, list: string[], isOwn = isOwnHook): JSONPath[] {
  const items = valueAt(text, list);
  return (Array.isArray(items) ? items : [])
    .flatMap((item, at): JSONPath[] =>
      Array.isArray(item?.hooks)
        ? item.hooks.flatMap((hook: { command?: unknown } | null, inner: number) =>
            isOwn(hook?.command) ? [[...list, at, 'hooks', inner]] : [],
          )
        : isOwn(item?.command)
          ? [[...list, at]]
          : [],
    )
    .reverse();
}

function connectEntry(text: string, entry: JsonEntry): string {
  if ('list' in entry) {
    const [path] = ownHooks(text, entry.list);
    // A command of the person's that calls the hook stands in for Cairn's own.
    if (!path)
      return ownHooks(text, entry.list, callsOwnHook).length > 0
        ? text
        : withValue(text, [...entry.list, -1], entry.item);
    const { command, hooks = [{ command }] } = entry.item as { command?: string; hooks?: { command: string }[] };
    return setIfOther(text, [...path, 'command'], hooks[0]?.command);
  }
  const existing = valueAt(text, entry.object);
  if (existing === undefined) return withValue(text, entry.object, entry.keys);
  if (!isOwnServer(existing)) throw new Error('it has another server called cairn');
  return Object.entries(withOwnersChoices(existing, entry.keys)).reduce(
    (edited, [key, value]) => setIfOther(edited, [...entry.object, key], value),
    text,
  );
}

function setIfOther(text: string, path: JSONPath, value: unknown): string {
  return isDeepStrictEqual(valueAt(text, path), value) ? text : withValue(text, path, value);
}

export function connectJson(text: string, { entries, base }: JsonFile): string {
  const started = text.trim() === '' ? '{}\n' : text;
  const based = Object.entries(base).reduce(
    (edited, [key, value]) => (nodeAt(edited, [key]) ? edited : withValue(edited, [key], value)),
    started,
  );
  return entries.reduce(connectEntry, based);
}

/** Removes a value, and then each list or object above it that is left with nothing, not even a comment. */
function prune(text: string, path: JSONPath): string {
  const edited = withoutValue(text, path);
  const above = path.slice(0, -1);
  const parent = nodeAt(edited, above);
  if (above.length === 0 || parent?.length !== 2) return edited;
  // A group is nothing without its hooks.
  return prune(edited, typeof above.at(-2) === 'number' ? above.slice(0, -1) : above);
}

export function disconnectJson(text: string, { entries }: JsonFile): string {
  if (text.trim() === '') return text;
  return entries.toReversed().reduce((edited, entry) => {
    if ('list' in entry) return ownHooks(edited, entry.list).reduce(prune, edited);
    return isOwnServer(valueAt(edited, entry.object)) ? prune(edited, entry.object) : edited;
  }, text);
}
