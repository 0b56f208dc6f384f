import { realpathSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { codeOf, type CodeTools, inspectorCode } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { baseOf, type Repository } from '@runyard/reconciler';
import type { OpenCatalog } from '../catalog.ts';
import { Checkout } from '../git/checkout.ts';
import { uncommittedFiles } from '../git/uncommitted.ts';

export interface RepositoryOptions {
  catalogFolder: string;
  tools: CodeTools;
  allowDirty?: boolean;
  /** What an invalid catalog ships is not known, so only its folder counts. */
  isInvalid?: boolean;
}

const NO_COMMIT = 'uncommitted';

/** The facts of the checkout. What follows from them is for `admit` to say. */
export async function openRepository(catalog: OpenCatalog, options: RepositoryOptions): Promise<Repository> {
  const { catalogFolder, tools, allowDirty = false, isInvalid = false } = options;
  const isShared = catalog.environment.kind === 'aws';
  const found = Checkout.find(catalogFolder);
  const head = found?.head();
  const checkout = head === undefined ? undefined : found;
  const home = realpathSync(catalogFolder) + sep;
  const changed = isInvalid
    ? checkout?.changedFiles('HEAD').filter((file) => file.startsWith(home))
    : checkout && (await uncommittedFiles(checkout, catalogFolder, catalog, tools));

  return {
    commit: head === undefined ? NO_COMMIT : head + (changed?.length ? '-dirty' : ''),
    untraced: isShared && !allowDirty ? whyUntraced(catalog.environment.name, changed) : undefined,
    standingTo: async (other) =>
      isShared && checkout && other !== NO_COMMIT ? standingOf(checkout, baseOf(other), allowDirty) : 'abreast',
    // One person has `local` to themselves, whatever their branch.
    mainlineOf: async (commit) => (isShared ? checkout?.mainlineOf(baseOf(commit)) : baseOf(commit)),
    codeOf: (job) => codeOf(catalog, job, tools),
    inspector: () => inspectorCode(tools.pythonFolder),
  };
}

function whyUntraced(environment: string, changed: string[] | undefined): UserError | undefined {
  const hint = `All that runs in "${environment}" should trace to a commit. Commit first, or pass --allow-dirty.`;
  if (changed === undefined) return new UserError('The catalog is not in any git commit.', { hint });
  if (changed.length === 0) return undefined;
  const names = changed.slice(0, 3).map((file) => relative(realpathSync('.'), file));
  const rest = changed.length > names.length ? ` and ${changed.length - names.length} more` : '';
  return new UserError(`The catalog has uncommitted changes: ${names.join(', ')}${rest}.`, { hint });
}

function standingOf(
  checkout: Checkout,
  other: string,
  allowDirty: boolean,
): Awaited<ReturnType<Repository['standingTo']>> {
  const relation = checkout.relationTo(other);
  if (relation === 'contains') return 'abreast';
  // A workflow has just fetched all there is. A commit that it does not find there was never pushed, or was rewritten.
  const isFresh = process.env.GITHUB_ACTIONS === 'true';
  if (relation === 'unknown') {
    if (allowDirty || isFresh) return 'abreast';
    const message = `Commit ${other.slice(0, 12)} was applied last, and this clone does not have it, so it may be older.`;
    throw new UserError(message, { hint: 'Pull first. If that commit was never pushed, pass --allow-dirty.' });
  }
  const isOnMainline = (commit: string | undefined): boolean => !!commit && checkout.mainlineOf(commit) === commit;
  if (isFresh && isOnMainline(checkout.head()) && !isOnMainline(other)) return 'abreast';
  if (relation === 'behind') return 'behind';
  return checkout.committedAt('HEAD') < checkout.committedAt(other) ? 'forked-earlier' : 'abreast';
}
