import { addMs, DAY_MS, HOUR_MS, type Instant, SECOND_MS } from '@runyard/core';
import type { EndedAttempt } from '../../events/events.ts';
import { isStreaming, type OpenAttempt } from '../../jobs/open-attempt.ts';
import { updateRun } from '../../jobs/runs.ts';
import type { AttemptIn, AttemptSummary, ClosedAttempt, JobRecord } from '../../ledger/documents/index.ts';

type Ended = OpenAttempt<AttemptIn<'ending'>>;

export interface Closing extends EndedAttempt {
  /** The job's other attempts may change its record meanwhile. */
  settle: (record: JobRecord) => JobRecord;
}

/** Bounds a job's record. Older failures stay in the history, where `backfill --missing` finds them. */
const MOST_FAILURES = 500;

/** What becomes of a run time whose attempt has ended. `triggered`: the jobs that its publication would queue. */
export function planClose(open: Ended, triggered: readonly string[]): Closing {
  const { attempt, jobId, runId } = open;
  const { ending } = attempt;
  const isFailure = ending.outcome === 'failed' || (ending.outcome === 'cancelled' && ending.cause === 'other');
  const retryAt = isFailure ? retryTime(open) : undefined;
  const failedForGood = isFailure && (retryAt === undefined || isStreaming(attempt));
  const summary = summaryOf(attempt);

  const settle = (before: JobRecord): JobRecord => {
    const { runs } =
      retryAt === undefined
        ? { runs: before.runs.filter(({ id }) => id !== runId) }
        : updateRun(before, runId, (run) => ({ ...run, attempt: undefined, tried: run.tried + 1, notBefore: retryAt }));
    const record = { ...before, runs, last: summary };
    if (ending.outcome === 'published') return afterPublishing(record, attempt, triggered);
    const others = record.failures.filter(({ runTime }) => runTime !== attempt.runTime);
    if (ending.outcome === 'superseded') return { ...record, failures: others };
    return failedForGood ? { ...record, failures: [...others, summary].slice(-MOST_FAILURES) } : record;
  };
  return { jobId, attempt, retryAt, failedForGood, settle };
}

function retryTime({ record: { applied: job }, run, attempt }: Ended): Instant | undefined {
  const streams = isStreaming(attempt);
  if (!job || attempt.stop?.why === 'asked' || (!streams && run.tried >= job.retries)) return undefined;
  const delayMs =
    (streams ? Math.max(job.retryDelayMs, 10 * SECOND_MS) : job.retryDelayMs) * 2 ** Math.min(run.tried, 30);
  return addMs(attempt.endedAt, Math.min(delayMs, Math.max(streams ? HOUR_MS : DAY_MS, job.retryDelayMs)));
}

function afterPublishing(record: JobRecord, attempt: ClosedAttempt, triggered: readonly string[]): JobRecord {
  const { id: attemptId, runTime, origin } = attempt;
  // Where each run time has its own partition, only that run time can make up for a failure.
  const isKeyed = attempt.outputs.some(({ keyedByRun }) => keyedByRun);
  const isNewest = runTime >= (record.lastPublished?.runTime ?? '');
  return {
    ...record,
    lastPublished: isNewest ? record.last : record.lastPublished,
    failures: record.failures.filter((failure) => (isKeyed ? failure.runTime !== runTime : failure.runTime > runTime)),
    outbox: [...record.outbox, ...triggered.map((to) => ({ to, attemptId, runTime, origin }))],
  };
}

function summaryOf({ id, runTime, origin, endedAt, ending, checks }: ClosedAttempt): AttemptSummary {
  const warnings = checks.filter(({ passed, severity }) => !passed && severity === 'warn');
  return { id, runTime, origin, endedAt, ending, warnings: warnings.map(({ check, detail }) => `${check}: ${detail}`) };
}
