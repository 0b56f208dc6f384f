import { existsSync, realpathSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { LoadedCatalog } from '@runyard/catalog';
import { type CatalogSnapshot, partialSnapshotOf, type Revision, snapshotOf } from '@runyard/review';
import { loadCatalog } from '@runyard/rules';
import type { Review } from '@runyard/views';
import type { Checkout } from '../git/checkout.ts';
import { codeTools } from '../code-tools.ts';

/** The working tree, uncommitted changes included. It throws if the catalog has an error. */
export async function readHead(loaded: LoadedCatalog, environments: string[]): Promise<Revision> {
  const revision = new Map<string, CatalogSnapshot>();
  for (const name of environments) revision.set(name, await snapshotOf(loaded.resolve(name), codeTools(loaded.root)));
  return revision;
}

/**
 * The catalog at a commit: every environment, or `only` one. Errors there do not stop a plan, since the change under
 * review may be their fix.
 */
export function readBase(
  checkout: Checkout,
  commit: string,
  { catalogFolder, only }: { catalogFolder: string; only?: string },
): Promise<{ revision: Revision; catalog: Review['base']['catalog'] }> {
  return checkout.withTree(commit, async (tree) => {
    const folder = join(tree, pathInRepository(checkout, catalogFolder));
    const revision = new Map<string, CatalogSnapshot>();
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return { revision, catalog: 'absent' };

    const loaded = loadCatalog(folder);
    for (const name of only === undefined ? loaded.environments : [only]) {
      const catalog = loaded.salvage(name);
      if (catalog) revision.set(name, await partialSnapshotOf(catalog, codeTools(loaded.root)));
    }
    const errors = loaded.diagnostics.filter(({ severity }) => severity === 'error');
    if (errors.length === 0) return { revision, catalog: 'valid' };
    return {
      revision,
      catalog: errors.every(({ rule }) => rule === 'one-catalog') && !loaded.salvage('local') ? 'absent' : 'invalid',
    };
  });
}

/** With forward slashes, as git and GitHub name it. */
export function pathInRepository(checkout: Checkout, path: string): string {
  return relative(checkout.root, existsSync(path) ? realpathSync(path) : path).replaceAll('\\', '/');
}
