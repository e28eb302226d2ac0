import * as z from 'zod';
import { nameOf } from '../../../../core/vault/paths.js';
import { perFolder, readBytes, readJson, type SourceFile } from '../../files/source-file.js';
import type { SourceAttachment } from '../conversation.js';

const ASSET_ID = /^file[-_][A-Za-z0-9]+/;
const originalNames = z.record(z.string(), z.string()).catch({});

/** An export keeps its files beside the conversations, or up to two folders down, under names that start with an id. */
const assetsBeside = perFolder(async (file) => {
  const files = new Map<string, SourceFile>();
  for (const asset of file.near('.', 2)) files.set(ASSET_ID.exec(nameOf(asset.path))?.[0] ?? '', asset);
  const [names] = file.near('conversation_asset_file_names.json');
  return { files, names: originalNames.parse(names && (await readJson(names).catch(() => null))) };
});

export async function findAsset(
  file: SourceFile,
  id: string,
  name: string | null | undefined,
): Promise<SourceAttachment> {
  const { files, names } = await assetsBeside(file);
  const asset = id === '' ? undefined : files.get(id);
  if (!asset) return { name: name || id || 'file' };
  const stored = nameOf(asset.path);
  const content = await readBytes(asset).catch(() => undefined);
  return { name: name || nameOf(names[stored] ?? names[id] ?? stored), content };
}
