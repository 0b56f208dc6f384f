import { addMs, type Cadence, DAY_MS, HOUR_MS, type Instant, SECOND_MS } from '@runyard/core';
import type { EndedAttempt } from '../../events/events.ts';
import { aheadAfterLosing, aheadAfterPublishing } from '../../jobs/ahead.ts';
import { madeUpFor, madeUpThrough, withFailure } from '../../jobs/failures.ts';
import { isStreaming, type OpenAttempt } from '../../jobs/open-attempt.ts';
import { updateRun } from '../../jobs/runs.ts';
import type { AttemptIn, AttemptSummary, ClosedAttempt, JobRecord } from '../../ledger/documents/index.ts';

type Ended = OpenAttempt<AttemptIn<'ending'>>;

export interface Closing extends EndedAttempt {
  /** The job's other attempts may change its record meanwhile. `exception` is what the log names. */
  settle: (record: JobRecord, exception?: string) => JobRecord;
}

/** What becomes of a run time whose attempt has ended. `triggered`: the jobs that its publication would queue. */
export function planClose(open: Ended, triggered: readonly string[]): Closing {
  const { attempt, jobId, runId } = open;
  const { ending } = attempt;
  const isFailure = ending.outcome === 'failed' || (ending.outcome === 'cancelled' && ending.cause === 'other');
  const retryAt = isFailure ? retryTime(open) : undefined;
  const failedForGood = isFailure && (retryAt === undefined || isStreaming(attempt));
  const summary = summaryOf(attempt);

  const settle = (before: JobRecord, exception?: string): JobRecord => {
    const { runs } =
      retryAt === undefined
        ? { runs: before.runs.filter(({ id }) => id !== runId) }
        : updateRun(before, runId, (run) => ({ ...run, attempt: undefined, tried: run.tried + 1, notBefore: retryAt }));
    const record = { ...before, runs, last: summary };
    if (ending.outcome === 'published') return afterPublishing(record, attempt, triggered);
    if (ending.outcome === 'superseded') {
      return { ...madeUpFor(record, attempt.runTime), ahead: aheadAfterLosing(record, attempt) };
    }
    return failedForGood
      ? withFailure(record, { ...summary, exception }, { cadence: cadenceOf(attempt), isKeyed: isKeyed(attempt) })
      : record;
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
  const { id: attemptId, runTime, origin, endedAt, replacesFuture } = attempt;
  const newest = record.lastPublished?.runTime ?? '';
  // A run time in the future would otherwise stay the newest, and hide how old the data is.
  const isNewest = runTime >= newest || (newest > endedAt && runTime <= endedAt && origin !== 'backfill');
  return {
    ...(isKeyed(attempt) ? madeUpFor : madeUpThrough)(record, runTime),
    lastPublished: isNewest ? record.last : record.lastPublished,
    ahead: aheadAfterPublishing(record, attempt),
    outbox: [...record.outbox, ...triggered.map((to) => ({ to, attemptId, runTime, origin, replacesFuture }))],
  };
}

/** Where each run time has its own partition, only that run time can make up for a failure. */
function isKeyed({ outputs }: ClosedAttempt): boolean {
  return outputs.some(({ keyedByRun }) => keyedByRun);
}

function cadenceOf({ cadence }: ClosedAttempt): Cadence | undefined {
  const [, cron, timezone] = /^(.+) (\S+)$/.exec(cadence ?? '') ?? [];
  return cron && timezone ? { cron, timezone } : undefined;
}

function summaryOf({ id, runTime, origin, endedAt, ending, checks }: ClosedAttempt): AttemptSummary {
  const warnings = checks.filter(({ passed, severity }) => !passed && severity === 'warn');
  return { id, runTime, origin, endedAt, ending, warnings: warnings.map(({ check, detail }) => `${check}: ${detail}`) };
}
