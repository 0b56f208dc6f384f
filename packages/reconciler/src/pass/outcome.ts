import type { Instant } from '@runyard/core';
import type { EndedAttempt, Problem, WaitingRun } from '../events/events.ts';
import type { Step } from '../events/steps.ts';
import { nameOfSubject } from '../events/subjects.ts';
import { isAhead } from '../ids.ts';
import { boundsOf } from '../jobs/run-times.ts';
import { BATCH, MOST_QUEUED } from '../jobs/runs.ts';
import { restingAt } from '../jobs/waiting.ts';
import type { Attempt, AttemptSummary } from '../ledger/documents/index.ts';
import { type Journal, problemsIn } from './journal.ts';
import type { Aftermath } from './next-pass.ts';

/** What an operation did, and how it left things. */
export interface Outcome extends Standing {
  /** False after a problem that lasted to the end, or a run of the operation's own that failed for good. */
  ok: boolean;
  steps: Step[];
  ended: EndedAttempt[];
  /** The run times that failed for good during the operation, whichever process saw it. */
  failed: (Pick<AttemptSummary, 'runTime' | 'ending'> & { job: string; attemptId: string })[];
  /** Applications that are draining or in between states. */
  pending: { application: string; reason: string }[];
  /** It stopped waiting while there was still something to wait for. */
  timedOut: boolean;
}

export interface Standing {
  open: { job: string; runTime: Instant; attemptId: string; state: Attempt['state']; jobRunId?: string }[];
  waiting: WaitingRun[];
  problems: Problem[];
}

export function outcomeOf(
  aftermath: Aftermath,
  { steps, ended }: Journal,
  startedAt: Instant,
  timedOut: boolean,
): Outcome {
  const { jobs, results, awaits, now } = aftermath;
  const standing = standingOf(aftermath);
  const failures = [
    ...ended.flatMap(({ jobId, attempt, failedForGood }) =>
      failedForGood ? [{ record: jobs.get(jobId), attempt }] : [],
    ),
    ...[...jobs.values()].flatMap((record) =>
      record.failures
        .filter(({ endedAt }) => endedAt > startedAt && !isAhead(endedAt, now))
        .map((attempt) => ({ record, attempt })),
    ),
  ].flatMap(({ record, attempt: { id, runTime, origin, ending } }) =>
    record && awaits(record, { id, runTime, origin, tried: 0 })
      ? [{ job: record.name, attemptId: id, runTime, ending }]
      : [],
  );
  const failed = distinct(failures, ({ attemptId }) => attemptId);
  const pending = results.flatMap((result) =>
    'reason' in result && result.subject.kind === 'application'
      ? { application: nameOfSubject(result.subject), reason: result.reason }
      : [],
  );
  return {
    ok: standing.problems.length === 0 && failed.length === 0,
    steps,
    ended,
    failed,
    ...standing,
    pending,
    timedOut,
  };
}

export function standingOf({ jobs, results, awaits, now }: Aftermath): Standing {
  const isResting = restingAt(now);
  const standing: Standing = {
    open: [],
    waiting: [],
    problems: distinct(problemsIn(results), ({ message }) => message),
  };
  for (const record of jobs.values()) {
    // A backfill that a full queue keeps out altogether would otherwise look as if it were through.
    for (const { id, runTimes } of record.runs.length >= MOST_QUEUED - BATCH ? record.backfills : []) {
      const runTime = boundsOf(runTimes)?.from;
      if (runTime === undefined || !awaits(record, { id, runTime, origin: 'backfill', tried: 0 })) continue;
      standing.waiting.push({ job: record.name, runTime, reason: "the job's queue is full", stuck: true });
    }
    for (const { runTime, attempt, waiting } of record.runs.filter((run) => awaits(record, run))) {
      const job = record.name;
      if (attempt)
        standing.open.push({
          job,
          runTime,
          attemptId: attempt.id,
          state: attempt.state,
          jobRunId: attempt.main.jobRunId,
        });
      else {
        const { reason = 'it is queued', stuck = false } = waiting ?? {};
        standing.waiting.push({ job, runTime, reason, stuck, ...(isResting({ waiting }) && { resting: true }) });
      }
    }
  }
  return standing;
}

function distinct<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}
