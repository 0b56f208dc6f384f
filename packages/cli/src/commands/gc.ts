import { collectGarbage } from '@runyard/reconciler';
import { renderCollection } from '@runyard/views';
import type { GcArgs } from '../declarations/gc.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { openCatalogFor } from '../operations/open.ts';
import { operate, withoutProgress } from '../operations/operation.ts';
import { selectedJobs } from '../selection.ts';

export async function action(invocation: Invocation, options: GcArgs): Promise<ExitCode> {
  const { dryRun = false, table, now } = options;
  const catalog = await openCatalogFor(invocation, dryRun ? 'undo' : 'collect', options);
  const jobs = await selectedJobs(invocation, catalog, options);
  const { result, setting } = await operate(invocation, catalog, (context) =>
    collectGarbage(dryRun ? withoutProgress(context) : context, { dryRun, jobs, table, now }),
  );
  invocation.output.result({ environment: catalog.environment.name, dryRun, ...result }, (style) =>
    renderCollection({ ...result, dryRun, now }, setting, style),
  );
  return result.problems.length > 0 ? 1 : 0;
}
