import { resolve } from 'node:path';
import { type Instant, instantAt, UserError } from '@runyard/core';
import { type Diagnostic, InvalidCatalogError } from '../diagnostics/diagnostic.ts';
import { Findings } from '../diagnostics/findings.ts';
import { nearestOrAll } from '../diagnostics/wording.ts';
import type { Catalog } from '../model/catalog.ts';
import { diskTree, type FileTree } from '../repository/file-tree.ts';
import { RepositoryReader } from '../repository/reader.ts';
import { checkCatalog } from './check-catalog.ts';
import type { Rule } from './rule.ts';

export interface LoadedCatalog {
  /** The problems of every environment, each once, in the order of files and lines. */
  diagnostics: Diagnostic[];
  /** `local` first. */
  environments: string[];
  /** The repository around the catalog, as an absolute path. No code is uploaded from outside it. */
  root: string;
  /** The files that it was read from. */
  tree: FileTree;
  /** Throws `InvalidCatalogError` if there is an error in any environment. */
  resolve(environment: string): Catalog;
  /** What could be read in spite of errors. Only to compare with, never to deploy. */
  salvage(environment: string): Catalog | undefined;
}

export interface LoadOptions {
  /** For the rules that depend on the date. By default, the clock's. */
  now?: Instant;
}

/** The absolute path at which to read the folder that the user named. */
export function catalogFolder(folder: string): string {
  const [named, real] = [resolve(folder), diskTree.follow(resolve(folder))];
  if (real?.kind !== 'folder') {
    throw new UserError(`There is no catalog folder "${folder}".`, {
      hint: 'Name it with --catalog, or start one with `runyard init`.',
    });
  }
  // The user may name the folder through a link, or in another letter case. A link out of a git repository stays shut.
  const around = new RepositoryReader(diskTree, named);
  const { kind } = around.lookUp(named);
  const isElsewhere = kind === 'missing' || (kind === 'outside' && !around.isGit);
  return isElsewhere ? real.path : named;
}

/** `rules` are all of @runyard/rules: resolving relies on them to take out the fields that it could not read. */
export function loadFromTree(
  tree: FileTree,
  folder: string,
  rules: readonly Rule[],
  { now = instantAt(Date.now()) }: LoadOptions = {},
): LoadedCatalog {
  const repository = new RepositoryReader(tree, folder);
  const findings = new Findings();
  const catalogs = checkCatalog({ repository, folder, rules, findings, now });
  const diagnostics = findings.diagnostics();
  const environments = [...new Set(['local', ...catalogs.keys()])];
  return {
    diagnostics,
    environments,
    root: repository.root,
    tree,
    salvage: (environment) => catalogs.get(environment),
    resolve(environment) {
      if (diagnostics.some(({ severity }) => severity === 'error')) throw new InvalidCatalogError(diagnostics);
      const catalog = catalogs.get(environment);
      if (catalog) return catalog;
      throw new UserError(`The catalog has no environment "${environment}".${nearestOrAll(environment, environments)}`);
    },
  };
}
