import { type Catalog, codeOf, type CodeTools, type Job, type JobCode } from '@runyard/catalog';
import { UserError } from '@runyard/core';

/** One environment at one revision, with all that comparing needs already read. */
export interface CatalogSnapshot {
  catalog: Catalog;
  /** The repository. It differs between revisions, since an older one is read from a temporary folder. */
  root: string;
  code: ReadonlyMap<string, JobCode>;
}

export async function snapshotOf(catalog: Catalog, tools: CodeTools): Promise<CatalogSnapshot> {
  const code = new Map<string, JobCode>();
  for (const job of catalog.jobs.values()) code.set(job.name, await codeOf(catalog, job, tools));
  return { catalog, root: tools.root, code };
}

/** For a revision that may have errors: the jobs whose application or code is not there are left out. */
export async function partialSnapshotOf(catalog: Catalog, tools: CodeTools): Promise<CatalogSnapshot> {
  const code = new Map<string, JobCode>();
  const jobs = new Map<string, Job>();
  for (const job of catalog.jobs.values()) {
    if (!catalog.applications.has(job.application)) continue;
    try {
      code.set(job.name, await codeOf(catalog, job, tools));
      jobs.set(job.name, job);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }
  return { catalog: { ...catalog, jobs }, root: tools.root, code };
}
