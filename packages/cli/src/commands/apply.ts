import { apply } from '@runyard/reconciler';
import type { ApplyArgs } from '../declarations/apply.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { openCatalogFor } from '../operations/open.ts';
import { makePasses } from '../operations/operation.ts';
import { selectedJobs } from '../selection.ts';

export async function action(invocation: Invocation, options: ApplyArgs): Promise<ExitCode> {
  const { prune } = options;
  const catalog = await openCatalogFor(invocation, 'apply', options);
  const jobs = await selectedJobs(invocation, catalog, options);
  return makePasses(invocation, catalog, (context) => apply(context, { jobs, prune }));
}
