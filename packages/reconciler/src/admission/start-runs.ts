import { isDeepStrictEqual } from 'node:util';
import type { Availability } from '../applications/sync.ts';
import { recordAttempt } from '../attempts/record.ts';
import { submit } from '../attempts/submit.ts';
import { subjectOfJob } from '../definitions/jobs.ts';
import type { JobRecord, Run } from '../ledger/documents/index.ts';
import type { RunMatcher } from '../passes/selection.ts';
import type { Session } from '../passes/session.ts';
import { waiting, type Waiting } from '../queue/waiting.ts';
import { planStarts, type StartPlan } from './plan-starts.ts';

/** Records and submits an attempt for each run that may start, and notes what the others wait for. */
export async function startRuns(
  session: Session,
  applications: ReadonlyMap<string, Availability>,
  includes: RunMatcher,
): Promise<{ hasFoundStuck: boolean }> {
  const obstacleOn = (name: string): Waiting | undefined => {
    const application = applications.get(name);
    if (!application) return waiting(`the application ${name} could not be applied`, true);
    return application.kind === 'wait'
      ? waiting(`the application ${name} is not ready: ${application.reason}`, false)
      : undefined;
  };
  const { starts, waits } = await planStarts(session, { includes, obstacleOn });
  await session.each(
    starts,
    ({ job }) => subjectOfJob(job),
    async (start) => {
      const application = applications.get(start.job.application);
      if (application?.kind !== 'ready') return;
      await recordAttempt(session, start, application.live);
      await submit(session, { jobId: start.record.id, runId: start.run.id }, application.live);
    },
  );
  await noteWaits(session, waits);
  return { hasFoundStuck: waits.some(({ run, stuck }) => stuck && !run.waiting?.stuck) };
}

/** One write for each job, however many of its runs wait for something new. */
async function noteWaits(session: Session, waits: StartPlan['waits']): Promise<void> {
  const news = new Map<JobRecord, Map<string, Run['waiting']>>();
  for (const { record, run, reason, stuck } of waits) {
    const event = { kind: 'run-waiting', job: record.name, runTime: run.runTime, reason, stuck } as const;
    session.emitChanged(`wait ${record.id} ${run.id}`, event);
    if (isDeepStrictEqual(run.waiting, { reason, stuck })) continue;
    news.set(record, (news.get(record) ?? new Map<string, Run['waiting']>()).set(run.id, { reason, stuck }));
  }
  await session.each(
    news,
    ([record]) => subjectOfJob(record),
    ([{ id }, byRun]) =>
      session.ledger.updateJob(id, (record) => ({
        ...record,
        runs: record.runs.map((run) => (byRun.has(run.id) ? { ...run, waiting: byRun.get(run.id) } : run)),
      })),
  );
}
