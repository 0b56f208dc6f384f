import { jobNamed } from '@runyard/catalog';
import { type Instant, MINUTE_MS } from '@runyard/core';
import type { JobRecord, Run } from '../ledger/documents/index.ts';
import { recordNamed } from '../ledger/reader.ts';
import type { Outcome } from '../passes/outcome.ts';
import { repeatPasses } from '../passes/repeat.ts';
import { Session, type Context } from '../passes/session.ts';
import { commitJobChange, unchanged, type JobChange } from '../queue/job-change.ts';
import { skipBackfills, skipInBackfills, skipRuns } from '../queue/runs.ts';

export interface CancelOptions {
  job: string;
  /** Only this run time. Without it: every open attempt, queued run and backfill of the job. */
  runTime?: Instant;
  /** Until the job runs are seen to have ended. */
  wait?: boolean;
  timeoutMs?: number;
}

/** Stops a job's attempts and drops its queued runs. Nothing of them is published or retried. */
export async function cancel(
  context: Context,
  { job, runTime, wait = true, timeoutMs = 10 * MINUTE_MS }: CancelOptions,
): Promise<Outcome> {
  const session = new Session(context);
  let stopping: { jobId: string; runIds: Set<string> } | undefined;
  const isStopping = ({ id }: JobRecord, run: Run): boolean => id === stopping?.jobId && stopping.runIds.has(run.id);

  const outcome = await repeatPasses(session, { wait, timeoutMs, awaits: isStopping }, async (pass) => {
    if (!stopping) {
      const { jobs } = session.ledger.records;
      // A job that has left the catalog may still have a run going.
      const record = recordNamed(jobs, job) ?? recordNamed(jobs, jobNamed(session.catalog, job).renamedFrom ?? job);
      if (!record) return;
      const change = planCancel(record, runTime, session.actor, session.now());
      await commitJobChange(session, change);
      const runIds = change.record.runs.filter(({ attempt }) => attempt?.stop?.why === 'asked').map(({ id }) => id);
      stopping = { jobId: record.id, runIds: new Set(runIds) };
    }
    await pass.follow();
  });
  return { ...outcome, ok: outcome.ok && !outcome.timedOut };
}

function planCancel(record: JobRecord, runTime: Instant | undefined, by: string, now: Instant): JobChange {
  const matches = (run: Run): boolean => runTime === undefined || run.runTime === runTime;
  const runs = record.runs.map((run): Run => {
    const { attempt } = run;
    // Once the decision to publish is recorded, readers may have seen some of it. That is what `rollback` is for.
    return attempt && attempt.state !== 'publishing' && matches(run)
      ? { ...run, attempt: { ...attempt, stop: { why: 'asked', by } } }
      : run;
  });
  const reason = `it was cancelled by ${by}`;
  const change = skipRuns(
    unchanged(runs.some((run, at) => run !== record.runs[at]) ? { ...record, runs } : record),
    matches,
    reason,
    now,
  );
  return runTime === undefined ? skipBackfills(change, reason, now) : skipInBackfills(change, runTime, reason, now);
}
