import type { Environment } from '@runyard/catalog';
import { type Instant, msBetween } from '@runyard/core';
import type { CheckResult, Ending, Origin, Pin } from '@runyard/reconciler';
import { costOfAttempt } from '../cost/cost.ts';
import { type AnyAttempt, endingOf } from '../subjects/attempt.ts';

/** An attempt as it may be shown: without its request, which can hold secrets. */
export interface AttemptFacts {
  attemptId: string;
  /** The job's name at the time. */
  job: string;
  runTime: Instant;
  number: number;
  origin: Origin;
  requestedBy?: string;
  /** With `-dirty` added if the catalog had uncommitted changes. */
  commit: string;
  application: string;
  applicationId: string;
  jobRunId?: string;
  outcome: Ending['outcome'] | 'open';
  cause?: Extract<Ending, { outcome: 'failed' }>['cause'];
  message?: string;
  recordedAt: Instant;
  endedAt?: Instant;
  /** How long the job itself ran. */
  durationMs?: number;
  estimatedDollars?: number;
  written: { output: string; table?: string; rows: number; files: number; bytes: number; partitions: number }[];
  checks: CheckResult[];
  pins: Pin[];
}

export function factsOf(environment: Environment, attempt: AnyAttempt): AttemptFacts {
  const { id, job, runTime, number, origin, requestedBy, commit, application, main, pins } = attempt;
  const { checks = [], written = [] } = attempt;
  const ending = endingOf(attempt);
  return {
    attemptId: id,
    job,
    runTime,
    number,
    origin,
    requestedBy,
    commit,
    application,
    applicationId: main.request.applicationId,
    jobRunId: main.jobRunId,
    outcome: ending?.outcome ?? 'open',
    cause: ending?.outcome === 'failed' ? ending.cause : undefined,
    message: ending && 'message' in ending ? ending.message : undefined,
    recordedAt: main.recordedAt,
    endedAt: 'endedAt' in attempt ? attempt.endedAt : undefined,
    durationMs: main.startedAt && main.endedAt ? msBetween(main.startedAt, main.endedAt) : undefined,
    estimatedDollars: costOfAttempt(environment, attempt),
    written: written.map((each) => ({
      ...each,
      table: attempt.outputs.find(({ name }) => name === each.output)?.table,
    })),
    checks,
    pins,
  };
}
