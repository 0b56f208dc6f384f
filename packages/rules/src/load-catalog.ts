import { resolve } from 'node:path';
import {
  catalogFolder,
  diskTree,
  type LoadedCatalog,
  loadFromTree,
  type LoadOptions,
  memoryTree,
} from '@runyard/catalog';
import { RULES } from './all-rules.ts';

/** Reads and checks a catalog. What is wrong inside the folder comes as diagnostics; a missing folder is thrown. */
export function loadCatalog(folder: string, options: LoadOptions = {}): LoadedCatalog {
  return loadFromTree(diskTree, catalogFolder(folder), RULES, options);
}

/** Loads a catalog without touching the disk. The keys are paths from `folder`, which is `jobs` by default. */
export function loadCatalogFromFiles(
  files: Record<string, string | Uint8Array>,
  options: LoadOptions & { folder?: string } = {},
): LoadedCatalog {
  const folder = resolve(options.folder ?? 'jobs');
  const tree = memoryTree(new Map(Object.entries(files).map(([path, content]) => [resolve(folder, path), content])));
  return loadFromTree(tree, folder, RULES, options);
}
