import { sep } from 'node:path';
import { messageOf } from '@runyard/core';
import type { PathLookup, RepositoryReader } from './reader.ts';

/**
 * Everything below a folder, in the order of names, less hidden entries and `node_modules`. Links are followed inside
 * the repository, and what two ways lead to comes once. A folder is an entry only when it cannot be entered.
 */
export function walk(repository: RepositoryReader, folder: string): { path: string; found: PathLookup }[] {
  const entries: { path: string; found: PathLookup }[] = [];
  const seen = new Set<string>();
  const links: string[] = [];

  function visit(path: string, found: PathLookup): void {
    if ('path' in found && seen.size === seen.add(found.path).size) return;
    if (found.kind !== 'folder') {
      entries.push({ path, found });
      return;
    }
    try {
      const listing = repository.list(found.path);
      for (const name of [...listing.keys()].sort()) {
        if (name.startsWith('.') || name === 'node_modules') continue;
        const kind = listing.get(name);
        if (kind === 'file' || kind === 'folder') visit(path + sep + name, { kind, path: found.path + sep + name });
        else links.push(path + sep + name);
      }
    } catch (error) {
      entries.push({ path, found: { kind: 'unreadable', why: messageOf(error) } });
    }
  }

  visit(folder, repository.lookUp(folder));
  // Links come last, so that a file is known by its own path where it has one below the folder.
  for (const link of links) visit(link, repository.lookUp(link));
  return entries;
}
