import { existsSync, realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { codeOf } from '@runyard/catalog';
import { selectJobs } from '@runyard/catalog/select';
import { UserError } from '@runyard/core';
import type { Repository } from '@runyard/reconciler';
import { openCatalog, type OpenCatalog } from './catalog.ts';
import type { SELECTION } from './declarations/shared-options.ts';
import type { Invocation } from './frame/invocation.ts';
import type { FlagValues } from './frame/options.ts';
import { Checkout } from './git/checkout.ts';
import { codeTools } from './code-tools.ts';

/** The jobs that meet both flags, or `undefined` for the whole catalog if neither is given. */
export async function selectedJobs(
  invocation: Invocation,
  catalog: OpenCatalog & { repository?: Repository },
  { select, changedSince }: FlagValues<typeof SELECTION>,
): Promise<Set<string> | undefined> {
  const selected = select && selectJobs(catalog, select);
  if (changedSince === undefined) return selected;
  if (catalog.repository?.invalid) throw catalog.repository.invalid.error;

  const [before, now] = [await fingerprintsAt(invocation, changedSince), await fingerprintsOf(catalog)];
  return new Set([...(selected ?? now.keys())].filter((name) => before.get(name) !== now.get(name)));
}

function fingerprintsAt({ catalogFolder, environment, output }: Invocation, ref: string): Promise<Map<string, string>> {
  const checkout = Checkout.require(catalogFolder, '--changed-since');
  return checkout.withTree(checkout.mergeBase(ref), async (tree) => {
    const folder = join(tree, relative(checkout.root, realpathSync(catalogFolder)));
    try {
      return existsSync(folder)
        ? await fingerprintsOf(openCatalog({ catalogFolder: folder, environment }))
        : new Map<string, string>();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      output.progress(`The catalog at ${ref} has no valid "${environment}", so every job counts as changed.`);
      return new Map<string, string>();
    }
  });
}

/** A job also changes with the settings of the application that it runs on. */
async function fingerprintsOf(catalog: OpenCatalog): Promise<Map<string, string>> {
  const tools = codeTools(catalog.root);
  const fingerprints = new Map<string, string>();
  for (const job of catalog.jobs.values()) {
    const { fingerprint } = await codeOf(catalog, job, tools);
    fingerprints.set(
      job.name,
      JSON.stringify([fingerprint, job.suspend, catalog.applications.get(job.application)?.settings]),
    );
  }
  return fingerprints;
}
