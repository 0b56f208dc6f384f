import { costOf, takeSnapshot } from '@runyard/insights';
import { renderCost } from '@runyard/views';
import type { CostArgs } from '../declarations/cost.ts';
import type { Invocation } from '../frame/invocation.ts';
import { observe } from '../operations/observe.ts';
import { openCatalogFor } from '../operations/open.ts';
import { selectedJobs } from '../selection.ts';
import { parseSince } from '../since.ts';

export async function action(invocation: Invocation, options: CostArgs): Promise<void> {
  const catalog = await openCatalogFor(invocation, 'look');
  const jobs = await selectedJobs(invocation, catalog, options);
  const { sources, setting } = await observe(invocation, catalog);
  const snapshot = await takeSnapshot(sources);
  const report = await costOf(snapshot, { from: parseSince(options.since, snapshot.now), jobs });
  invocation.output.result(report, (style) => renderCost(report, setting, style));
}
