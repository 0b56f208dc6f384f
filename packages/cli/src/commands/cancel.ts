import { runTimeFor } from '@runyard/core';
import { cancel } from '@runyard/reconciler';
import type { CancelArgs } from '../declarations/cancel.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { openCatalogFor } from '../operations/open.ts';
import { makePasses } from '../operations/operation.ts';
import { systemClock } from '../ports/system.ts';

export async function action(invocation: Invocation, { job, at, failed, wait }: CancelArgs): Promise<ExitCode> {
  const catalog = await openCatalogFor(invocation, 'undo');
  // A job that has left the catalog may still have a run going.
  const definition = catalog.jobs.get(job) ?? { name: job, timezone: 'UTC' };
  const runTime = at === undefined ? undefined : runTimeFor(definition, at, systemClock.now());
  return makePasses(invocation, catalog, (context) => cancel(context, { job, runTime, failed, wait }));
}
