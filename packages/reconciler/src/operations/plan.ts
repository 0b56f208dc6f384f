import type { Instant } from '@runyard/core';
import type { Step } from '../events/steps.ts';
import { dueRunTimes } from '../jobs/spans.ts';
import type { JobRecord } from '../ledger/documents/index.ts';
import { foresee } from '../pass/foresee.ts';
import { type Standing, standingOf } from '../pass/outcome.ts';
import type { Context } from '../pass/pass.ts';
import { selectionOf } from '../selection.ts';
import { departedApplications } from '../stages/applications/prune.ts';
import type { ApplyOptions } from './apply.ts';
import { reconciling } from './reconcile.ts';

export interface Plan extends Standing {
  /** What `reconcile` would do now, less what depends on a reply, or on output that this role may not read. */
  steps: Step[];
  /** Due run times that stay unqueued: held by `suspend`, or left for later batches. `count` stops at `MOST_COUNTED`. */
  backlog: { job: string; count: number; oldest: Instant; suspended: boolean }[];
  /** Applications that have left the catalog, and that only `--prune` deletes. */
  departed: string[];
}

export const MOST_COUNTED = 10_000;

/** Runs the stages of `reconcile`, and none of their writes. It takes no lease, so a read-only role will do. */
export async function plan(context: Context, options: ApplyOptions = {}): Promise<Plan> {
  const { prune } = options;
  const selection = selectionOf(options.jobs);
  const isSelected = ({ name }: JobRecord): boolean => selection.has(name);
  const { view, jobs, steps, news, results } = await foresee(
    context,
    reconciling('plan', selection, { prune, thorough: true }),
  );
  const { catalog, ledger, ports } = view;

  const backlog = [...ledger.records.jobs.values()].filter(isSelected).flatMap(({ name, spans }) => {
    const due = dueRunTimes(spans, ports.clock.now(), MOST_COUNTED);
    const suspended = catalog.jobs.get(name)?.suspend ?? false;
    return due[0] === undefined ? [] : [{ job: name, count: due.length, oldest: due[0], suspended }];
  });
  // What is open now, under the names that the catalog gives it.
  const renamed = new Map([...jobs].map(([id, record]) => [id, { ...record, name: ledger.job(id).name }]));
  const rest = { results, awaits: isSelected, now: ports.clock.now() };
  // The pass tells of no resting run, unless it has news.
  const starting = new Set(
    steps.flatMap((step) => (step.kind === 'start-attempt' ? `${step.job} ${step.runTime}` : [])),
  );
  const resting = standingOf({ jobs: ledger.records.jobs, ...rest }).waiting.filter(
    (run) => run.resting && !starting.has(`${run.job} ${run.runTime}`),
  );
  const listed = new Set(resting.map(({ job, runTime }) => `${job} ${runTime}`));
  const told = news
    .filter((event) => event.kind === 'run-waiting')
    .filter(({ job, runTime, stuck }) => !stuck || !listed.has(`${job} ${runTime}`))
    .map(({ job, runTime, reason, stuck }) => ({ job, runTime, reason, stuck }));
  return {
    ...standingOf({ jobs: renamed, ...rest }),
    steps,
    waiting: [...told, ...resting],
    backlog,
    departed: prune ? [] : departedApplications(view).map(({ name }) => name),
  };
}
