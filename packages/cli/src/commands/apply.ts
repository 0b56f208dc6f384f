import { apply } from '@runyard/reconciler';
import { openCatalog } from '../catalog.ts';
import type { ApplyArgs } from '../declarations/apply.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { makePasses } from '../operations/operation.ts';
import { selectedJobs } from '../selection.ts';

export async function action(invocation: Invocation, options: ApplyArgs): Promise<ExitCode> {
  const { prune, allowDirty } = options;
  const catalog = openCatalog(invocation);
  const jobs = await selectedJobs(invocation, catalog, options);
  return makePasses(invocation, catalog, { writes: true, allowDirty }, (context) => apply(context, { jobs, prune }));
}
