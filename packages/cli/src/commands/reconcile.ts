import { reconcile } from '@runyard/reconciler';
import type { ReconcileArgs } from '../declarations/reconcile.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { openCatalogFor } from '../operations/open.ts';
import { makePasses } from '../operations/operation.ts';
import { waitingOf } from '../operations/waiting.ts';
import { selectedJobs } from '../selection.ts';

export async function action(invocation: Invocation, options: ReconcileArgs): Promise<ExitCode> {
  const { prune } = options;
  const catalog = await openCatalogFor(invocation, 'reconcile', options);
  const waiting = waitingOf(options, catalog.environment);
  // Nothing of an invalid catalog is applied, so what it has changed selects nothing.
  const changedSince = catalog.repository.invalid ? undefined : options.changedSince;
  const jobs = await selectedJobs(invocation, catalog, { ...options, changedSince });
  return makePasses(invocation, catalog, (context) => reconcile(context, { jobs, prune, ...waiting(context) }));
}
