import type { Instant } from '@runyard/core';
import { planStarts } from '../admission/plan-starts.ts';
import { ApplicationFinder } from '../applications/finder.ts';
import { departedApplications, previewPrune } from '../applications/prune.ts';
import { previewApplications } from '../applications/sync.ts';
import { startStep } from '../attempts/record.ts';
import { planDeployment, requireNewestCommit, requireOwnLedger } from '../definitions/deployment.ts';
import { planJobs } from '../definitions/jobs.ts';
import type { JobRecord } from '../ledger/documents/index.ts';
import { standingOf, type Standing } from '../passes/outcome.ts';
import { selectionOf } from '../passes/selection.ts';
import { Session, type Context } from '../passes/session.ts';
import type { Step } from '../passes/steps.ts';
import { previewRepairs } from '../publishing/drift.ts';
import type { JobChange } from '../queue/job-change.ts';
import { planQueues } from '../queue/queue-runs.ts';
import { dueRunTimes } from '../queue/spans.ts';
import { waiting, type Waiting } from '../queue/waiting.ts';
import { planWakeUps } from '../wake-ups/sync.ts';
import type { ApplyOptions } from './apply.ts';

export interface Plan extends Standing {
  /** What `reconcile` would do now, less what depends on how open attempts end. */
  steps: Step[];
  /** Due run times that stay unqueued: held by `suspend`, or left for later batches. `count` stops at `MOST_COUNTED`. */
  backlog: { job: string; count: number; oldest: Instant; suspended: boolean }[];
  /** Applications that have left the catalog, and that only `--prune` deletes. */
  departed: string[];
}

export const MOST_COUNTED = 10_000;

/** Runs the planners of a pass, and none of its writes. It takes no lease, so a read-only role will do. */
export async function plan(context: Context, options: ApplyOptions = {}): Promise<Plan> {
  const session = new Session(context);
  const { catalog, ledger } = session;
  const selection = selectionOf(options.jobs);
  const isSelected = ({ name }: JobRecord): boolean => selection.has(name);
  /** Later planners see the ledger as the earlier steps would leave it. */
  const imagine = (changes: readonly JobChange[]): Step[] => {
    for (const { record } of changes) ledger.records.jobs.set(record.id, record);
    return changes.flatMap(({ steps }) => steps);
  };

  await ledger.refresh();
  requireOwnLedger(session);
  await requireNewestCommit(session);
  for (const error of ledger.records.unreadable.values()) session.report('ledger', error);

  const finder = new ApplicationFinder(session);
  const definitions = [...planDeployment(session).steps, ...imagine(await planJobs(session, selection))];
  const applications = await previewApplications(session, finder, selection);
  const pruned = options.prune ? await session.isolated('applications', () => previewPrune(session, finder)) : [];
  const wakeUps = await session.isolated('wake-ups', () => planWakeUps(session, { thorough: true }));
  const repairs = await previewRepairs(session, selection);
  const queued = imagine(planQueues(session, selection, { due: true }));
  const obstacleOn = (name: string): Waiting | undefined =>
    applications.some(
      ({ kind, application }) =>
        application === name && (kind === 'drain-application' || kind === 'replace-application'),
    )
      ? waiting(`the application ${name} has to drain first`, false)
      : undefined;
  const { starts, waits } = await planStarts(session, { includes: isSelected, obstacleOn });

  const backlog = [...ledger.records.jobs.values()].filter(isSelected).flatMap(({ name, spans }) => {
    const due = dueRunTimes(spans, session.now(), MOST_COUNTED);
    const suspended = catalog.jobs.get(name)?.suspend ?? false;
    return due[0] === undefined ? [] : [{ job: name, count: due.length, oldest: due[0], suspended }];
  });
  return {
    ...standingOf(session, isSelected),
    steps: [pruned ?? [], definitions, applications, wakeUps ?? [], repairs, queued, starts.map(startStep)].flat(),
    waiting: waits.map(({ job, run, reason, stuck }) => ({ job: job.name, runTime: run.runTime, reason, stuck })),
    backlog,
    departed: options.prune ? [] : departedApplications(session).map(({ name }) => name),
  };
}
