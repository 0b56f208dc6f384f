import { realpathSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';
import type { Checkout } from './checkout.ts';
import { tryGit } from './git.ts';

const MOST_COMMITS = 200;

/** Each version of the file that holds `kind: Catalog`, the latest first, by its path from the catalog's folder. */
export function* earlierCatalogFiles(
  { root }: Checkout,
  catalogFolder: string,
): Generator<{ commit: string; files: Record<string, string> }> {
  const ask = (...args: string[]): string => tryGit(root, args).stdout;
  const folder = relative(root, realpathSync(catalogFolder)).replaceAll(sep, '/') || '.';
  const commits = ask('rev-list', '--first-parent', `--max-count=${MOST_COMMITS}`, 'HEAD', '--', folder).split('\n');
  const seen = new Set<string>();
  for (const commit of commits.filter((id) => id !== '')) {
    const objects = ask('grep', '-l', '-z', '-E', 'kind[^a-z]+Catalog', commit, '--', folder).split('\0');
    const files = Object.fromEntries(
      objects
        .filter((object) => /\.ya?ml$/i.test(object))
        .map((object) => [posix.relative(folder, object.slice(commit.length + 1)), ask('cat-file', 'blob', object)]),
    );
    const content = JSON.stringify(files);
    if (!seen.has(content)) yield { commit, files };
    seen.add(content);
  }
}
