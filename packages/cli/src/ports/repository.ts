import { realpathSync } from 'node:fs';
import { relative } from 'node:path';
import { codeOf, type CodeTools, inspectorCode } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import type { Repository } from '@runyard/reconciler';
import type { OpenCatalog } from '../catalog.ts';
import { Checkout } from '../git/checkout.ts';
import { uncommittedFiles } from '../git/uncommitted.ts';

export interface RepositoryOptions {
  catalogFolder: string;
  tools: CodeTools;
  /** The command deploys the catalog, so on AWS that has to trace to a commit (P8). */
  writes?: boolean;
  allowDirty?: boolean;
}

const NO_COMMIT = 'uncommitted';
const DIRTY = '-dirty';

export async function openRepository(catalog: OpenCatalog, options: RepositoryOptions): Promise<Repository> {
  const { catalogFolder, tools, writes = false, allowDirty = false } = options;
  const isShared = catalog.environment.kind === 'aws';
  const checkout = Checkout.find(catalogFolder);
  const head = checkout?.head();
  const changed = checkout && head ? await uncommittedFiles(checkout, catalogFolder, catalog, tools) : [];
  if (isShared && writes && !allowDirty) requireCommitted(catalog.environment.name, head, changed);

  return {
    commit: head === undefined ? NO_COMMIT : head + (changed.length > 0 ? DIRTY : ''),
    isBehind: async (applied) =>
      isShared && checkout !== undefined && head !== undefined && applied !== NO_COMMIT
        ? isOlder(checkout, applied.replace(DIRTY, ''), allowDirty)
        : false,
    codeOf: (job) => codeOf(catalog, job, tools),
    inspector: () => inspectorCode(tools.pythonFolder),
  };
}

function requireCommitted(environment: string, head: string | undefined, changed: string[]): void {
  const hint = `All that runs in "${environment}" should trace to a commit. Commit first, or pass --allow-dirty.`;
  if (head === undefined) throw new UserError('The catalog is not in any git commit.', { hint });
  if (changed.length === 0) return;
  const names = changed.slice(0, 3).map((file) => relative(realpathSync('.'), file));
  const rest = changed.length > names.length ? ` and ${changed.length - names.length} more` : '';
  throw new UserError(`The catalog has uncommitted changes: ${names.join(', ')}${rest}.`, { hint });
}

function isOlder(checkout: Checkout, applied: string, allowDirty: boolean): boolean {
  switch (checkout.relationTo(applied)) {
    case 'contains':
      return false;
    case 'behind':
      return true;
    case 'diverged':
      // A branch that was tried out and then squashed never becomes an ancestor, and must not block main for good.
      return checkout.committedAt('HEAD') < checkout.committedAt(applied);
    case 'unknown':
      // A workflow has just fetched all there is, so that commit was never pushed, or has been rewritten.
      if (allowDirty || process.env.GITHUB_ACTIONS === 'true') return false;
      throw new UserError(
        `Commit ${applied.slice(0, 12)} was applied last, and this clone does not have it, so it may be older.`,
        {
          hint: 'Pull first. If that commit was never pushed, pass --allow-dirty.',
        },
      );
  }
}
