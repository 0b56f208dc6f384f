import { addMs, DAY_MS, UserError } from '@runyard/core';
import { costOf, takeSnapshot } from '@runyard/insights';
import type { EnvironmentChanges } from '@runyard/review';
import { oneLine } from '@runyard/views/console';
import type { OpenCatalog } from '../catalog.ts';
import type { Invocation } from '../frame/invocation.ts';
import { observe } from '../operations/observe.ts';
import { admitCatalog } from '../operations/open.ts';

/** How far back a plan looks, with or without `--base`. */
export const RECENT_DAYS = 7;

/** Adds what the changed and removed jobs have cost lately. If the ledger cannot be read, the plan does without. */
export async function withRecentCost(
  invocation: Invocation,
  catalog: OpenCatalog,
  changes: EnvironmentChanges,
): Promise<EnvironmentChanges> {
  const known = changes.jobs.filter(({ action }) => action !== 'add');
  if (known.length === 0) return changes;
  try {
    const { sources } = await observe(invocation, await admitCatalog(invocation, catalog, 'look'));
    // A branch under review is no older checkout to warn of.
    const snapshot = await takeSnapshot({ ...sources, onOpen: undefined });
    const jobs = new Set(known.flatMap(({ name, renamedFrom }) => [name, renamedFrom ?? name]));
    const report = await costOf(snapshot, { jobs, from: addMs(snapshot.now, -RECENT_DAYS * DAY_MS) });
    const costs = new Map(
      report.jobs.map(({ name, estimatedDollars, attempts }) => [
        name,
        { days: RECENT_DAYS, estimatedDollars, attempts },
      ]),
    );
    return {
      ...changes,
      jobs: changes.jobs.map((job) => ({
        ...job,
        recentCost: costs.get(job.name) ?? costs.get(job.renamedFrom ?? ''),
      })),
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    invocation.output.progress(`The recent cost is left out. ${oneLine(error.message)}`);
    return changes;
  }
}
