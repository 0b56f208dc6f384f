import { selectJobs } from '@runyard/catalog/select';
import { UserError } from '@runyard/core';
import type { EnvironmentChanges, Revision } from '@runyard/review';

/** The jobs that the selectors match anywhere, since one may be removed, or enabled in one environment only. */
export function selectedIn(revisions: Revision[], selectors: string[]): Set<string> {
  const catalogs = revisions.flatMap((revision) => [...revision.values()].map(({ catalog }) => catalog));
  return new Set(
    selectors.flatMap((selector) => {
      const misses: UserError[] = [];
      const names = catalogs.flatMap((catalog) => {
        try {
          return [...selectJobs(catalog, [selector])];
        } catch (error) {
          if (!(error instanceof UserError)) throw error;
          misses.push(error);
          return [];
        }
      });
      if (misses[0] && misses.length === catalogs.length) throw misses[0];
      return names;
    }),
  );
}

/** Leaves out what concerns other jobs. Applications, settings and cost concern all. */
export function narrowTo(names: Set<string>, changes: EnvironmentChanges): EnvironmentChanges {
  const jobs = changes.jobs.filter(({ name }) => names.has(name));
  const tables = changes.tables.filter(({ job }) => names.has(job));
  const downstream = changes.downstream.filter((job) => names.has(job));
  const runs = changes.runs.filter(({ job }) => names.has(job));
  const isQuiet = [changes.settings, changes.applications, jobs, tables].every(({ length }) => length === 0);
  const narrowed = { ...changes, jobs, tables, downstream, runs };
  return changes.action === 'change' && isQuiet
    ? { ...narrowed, action: undefined, cost: undefined, warnings: [], downstream: [], runs: [] }
    : narrowed;
}
