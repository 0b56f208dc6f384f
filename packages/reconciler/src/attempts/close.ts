import { consumersOf, jobNamed, outputOf, type TableName } from '@runyard/catalog';
import { addMs, DAY_MS, HOUR_MS, type Instant, SECOND_MS } from '@runyard/core';
import { triggeringInput } from '../inputs/owed.ts';
import type { Attempt, AttemptSummary, ClosedAttempt, JobRecord } from '../ledger/documents/index.ts';
import type { Session } from '../passes/session.ts';
import { updateRun } from '../queue/runs.ts';
import { isStreaming, type OpenAttempt } from './open-attempt.ts';

/** Bounds a job's record. Older failures stay in the history, where `backfill --missing` finds them. */
const MOST_FAILURES = 500;

/** Moves an attempt whose outcome is decided to the history, and settles what becomes of its run time. */
export async function closeAttempt(
  session: Session,
  open: OpenAttempt,
  ended: NonNullable<Attempt['ended']>,
): Promise<void> {
  const attempt: ClosedAttempt = { ...open.attempt, endedAt: ended.at, ending: ended.ending };
  const { outcome } = ended.ending;
  const isFailure = outcome === 'failed' || (ended.ending.outcome === 'cancelled' && ended.ending.cause === 'other');
  const retryAt = isFailure ? retryTime(open, ended.at) : undefined;
  const failedForGood = isFailure && (retryAt === undefined || isStreaming(open.attempt));

  await session.ledger.addAttempt(open.jobId, attempt);
  await session.ledger.updateJob(open.jobId, (before) => {
    const summary = summaryOf(attempt);
    const record =
      retryAt === undefined
        ? { ...before, runs: before.runs.filter(({ id }) => id !== open.runId) }
        : updateRun(before, open.runId, (run) => ({
            ...run,
            attempt: undefined,
            tried: run.tried + 1,
            notBefore: retryAt,
          }));
    if (outcome === 'published') return afterPublishing(session, { ...record, last: summary }, attempt, summary);
    const others = record.failures.filter(({ runTime }) => runTime !== attempt.runTime);
    if (outcome === 'superseded') return { ...record, last: summary, failures: others };
    return {
      ...record,
      last: summary,
      failures: failedForGood ? [...others, summary].slice(-MOST_FAILURES) : record.failures,
    };
  });
  session.emit({ kind: 'attempt-ended', jobId: open.jobId, attempt, retryAt, failedForGood });
}

function retryTime({ record: { applied: job }, run, attempt }: OpenAttempt, endedAt: Instant): Instant | undefined {
  const streams = isStreaming(attempt);
  if (!job || attempt.stop?.why === 'asked' || (!streams && run.tried >= job.retries)) return undefined;
  const delayMs =
    (streams ? Math.max(job.retryDelayMs, 10 * SECOND_MS) : job.retryDelayMs) * 2 ** Math.min(run.tried, 30);
  return addMs(endedAt, Math.min(delayMs, Math.max(streams ? HOUR_MS : DAY_MS, job.retryDelayMs)));
}

function afterPublishing(
  session: Session,
  record: JobRecord,
  attempt: ClosedAttempt,
  summary: AttemptSummary,
): JobRecord {
  const { id: attemptId, runTime, origin } = attempt;
  // Where each run time has its own partition, only that run time can make up for a failure.
  const isKeyed = attempt.outputs.some(({ keyedByRun }) => keyedByRun);
  const isNewest = runTime >= (record.lastPublished?.runTime ?? '');
  const triggered = attempt.outputs.flatMap(({ table }) => jobsTriggeredBy(session, table));
  return {
    ...record,
    lastPublished: isNewest ? summary : record.lastPublished,
    failures: record.failures.filter((failure) => (isKeyed ? failure.runTime !== runTime : failure.runTime > runTime)),
    outbox: [...record.outbox, ...triggered.map((to) => ({ to, attemptId, runTime, origin }))],
  };
}

/** The catalog also knows the consumers that are still to be applied, but counts only if it is the deployed one. */
function jobsTriggeredBy({ catalog, ledger, ports }: Session, table: TableName): string[] {
  if (ledger.records.deployment?.commit !== ports.repository.commit) {
    return [...ledger.records.jobs.values()].flatMap(({ name, applied }) =>
      applied?.triggeredBy === table ? name : [],
    );
  }
  const producer = outputOf(catalog, table)?.job;
  const consumers = producer ? consumersOf(catalog, producer.name) : [];
  return consumers.filter((name) => triggeringInput(jobNamed(catalog, name))?.table === table);
}

function summaryOf({ id, runTime, origin, endedAt, ending, checks }: ClosedAttempt): AttemptSummary {
  const warnings = checks.filter(({ passed, severity }) => !passed && severity === 'warn');
  return { id, runTime, origin, endedAt, ending, warnings: warnings.map(({ check, detail }) => `${check}: ${detail}`) };
}
