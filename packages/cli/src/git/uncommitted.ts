import { existsSync, realpathSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { isUploaded, shippedFiles, withoutAlias, type Catalog, type CodeTools, type Job } from '@runyard/catalog';
import type { Checkout } from './checkout.ts';

/** The changed files that a deployment would carry: those in the catalog, and the code that it ships from elsewhere. */
export async function uncommittedFiles(
  checkout: Checkout,
  catalogFolder: string,
  catalog: Catalog,
  tools: CodeTools,
): Promise<string[]> {
  const home = realpathSync(catalogFolder) + sep;
  // An ignored JAR is built from the commit. An ignored definition is in no commit at all.
  const ignoredDefinitions = checkout
    .ignoredFiles(home)
    .filter((file) => /\.ya?ml$/i.test(file) && !file.includes(`${sep}.`, home.length - 1));
  const changed = [...checkout.changedFiles('HEAD'), ...ignoredDefinitions];
  if (changed.every((file) => file.startsWith(home))) return changed;

  const files = new Set((await shippedFiles(catalog, tools)).map((file) => realpathSync(file)));
  // A file that was deleted from a shipped folder is no longer among those, and a submodule shows only as its folder.
  const folders = [...new Set([...catalog.jobs.values()].flatMap(bundledPaths))];
  return changed.filter(
    (file) =>
      file.startsWith(home) ||
      files.has(file) ||
      folders.some((folder) => folder.startsWith(file + sep) || (file.startsWith(folder) && !existsSync(file))),
  );
}

function bundledPaths({ program, folder }: Job): string[] {
  if (program.kind !== 'spark') return [];
  const paths = [...program.pyFiles, ...program.archives.map(withoutAlias)].filter(isUploaded);
  return paths.map((path) => realpathSync(resolve(folder, path)) + sep);
}
