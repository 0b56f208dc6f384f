import { reconcile } from '@runyard/reconciler';
import { openCatalog } from '../catalog.ts';
import type { ReconcileArgs } from '../declarations/reconcile.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { makePasses } from '../operations/operation.ts';
import { waitingOf } from '../operations/waiting.ts';
import { selectedJobs } from '../selection.ts';

export async function action(invocation: Invocation, options: ReconcileArgs): Promise<ExitCode> {
  const { prune, allowDirty } = options;
  const catalog = openCatalog(invocation);
  const waiting = waitingOf(options, catalog.environment);
  const jobs = await selectedJobs(invocation, catalog, options);
  return makePasses(invocation, catalog, { writes: true, allowDirty }, (context) =>
    reconcile(context, { jobs, prune, ...waiting(context) }),
  );
}
