import { addMs, DAY_MS } from '@runyard/core';
import { costOf, type CostReport, takeSnapshot } from '@runyard/insights';
import { changesResources, type Context, plan, type Step } from '@runyard/reconciler';
import { renderLivePlan } from '@runyard/views';
import type { PlanArgs } from '../declarations/plan.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { openCatalogFor } from '../operations/open.ts';
import { operate, withoutProgress } from '../operations/operation.ts';
import { settingJson } from '../operations/outcome-json.ts';
import { RECENT_DAYS } from '../review/recent-cost.ts';
import { selectedJobs } from '../selection.ts';

export async function action(invocation: Invocation, options: PlanArgs): Promise<ExitCode> {
  const catalog = await openCatalogFor(invocation, 'plan');
  const jobs = await selectedJobs(invocation, catalog, options);
  const { result, setting } = await operate(invocation, catalog, async (context) => {
    const planned = await plan(withoutProgress(context), { jobs, prune: options.prune });
    return {
      ...planned,
      recentCost: planned.problems.length > 0 ? undefined : await recentCostOf(context, planned.steps),
    };
  });
  const hasChanges = result.steps.some(changesResources);
  invocation.output.result({ ...settingJson(setting), hasChanges, ...result }, (style) =>
    renderLivePlan(result, setting, style),
  );
  if (result.problems.length > 0) return 1;
  return hasChanges && options.detailedExitcode ? 2 : 0;
}

/** What the jobs that would change or go have cost in the last week. */
async function recentCostOf(context: Context, steps: Step[]): Promise<CostReport | undefined> {
  const jobs = new Set(
    steps.flatMap((step) => (step.kind === 'update-job' || step.kind === 'retire-job' ? [step.job] : [])),
  );
  if (jobs.size === 0) return undefined;
  const snapshot = await takeSnapshot(context);
  return costOf(snapshot, { jobs, from: addMs(snapshot.now, -RECENT_DAYS * DAY_MS) });
}
