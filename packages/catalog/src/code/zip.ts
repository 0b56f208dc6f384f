import type { Bundle } from './modules.ts';
import { hashOf, type SourceTree } from './source-tree.ts';

/** Known without building the archive, which is done only if it has to be uploaded. */
export function bundleHash(bundle: Bundle): string {
  return hashOf(
    [...bundle]
      .map(([name, { hash }]) => `${name}\0${hash}`)
      .sort()
      .join('\0'),
  );
}

/** The same files give the same bytes on any machine. */
export async function zipBundle(tree: SourceTree, bundle: Bundle): Promise<Uint8Array> {
  const { zipSync } = await import('fflate');
  const entries = new Map<string, Uint8Array>();
  for (const [name, { path }] of bundle) {
    // Python finds a package without `__init__.py` in an archive only if its folder has an entry.
    for (const { index } of name.matchAll(/\//g)) entries.set(name.slice(0, index + 1), new Uint8Array());
    entries.set(name, tree.open(path).bytes);
  }
  // A zip holds local time, so a date made in the host's zone is the one that comes out the same everywhere.
  const mtime = new Date(2000, 0, 1, 12);
  return zipSync(Object.fromEntries([...entries].sort(([a], [b]) => (a < b ? -1 : 1))), { mtime });
}
