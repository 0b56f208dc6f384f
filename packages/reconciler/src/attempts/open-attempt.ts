import type { Instant } from '@runyard/core';
import type { Attempt, Ending, JobRecord, Run, Submission } from '../ledger/documents/index.ts';
import type { Session } from '../passes/session.ts';
import { updateRun } from '../queue/runs.ts';

/** Where in the ledger an open attempt lies. */
export interface AttemptRef {
  jobId: string;
  runId: string;
}

export interface OpenAttempt extends AttemptRef {
  record: JobRecord;
  run: Run;
  attempt: Attempt;
}

export type Purpose = 'main' | 'inspection';

export function openAttemptsOf(record: JobRecord): OpenAttempt[] {
  return record.runs.flatMap((run) =>
    run.attempt ? [{ jobId: record.id, runId: run.id, record, run, attempt: run.attempt }] : [],
  );
}

export function openAttempts({ ledger }: Session): OpenAttempt[] {
  return [...ledger.records.jobs.values()].flatMap(openAttemptsOf);
}

/** The attempt as the ledger has it now, unless it has been closed. */
export function lookUp({ ledger }: Session, ref: AttemptRef): OpenAttempt | undefined {
  const record = ledger.job(ref.jobId);
  const run = record.runs.find(({ id }) => id === ref.runId);
  return run?.attempt && { ...ref, record, run, attempt: run.attempt };
}

export function saveAttempt({ ledger }: Session, { jobId, runId }: AttemptRef, attempt: Attempt): Promise<void> {
  return ledger.updateJob(jobId, (record) => updateRun(record, runId, (run) => ({ ...run, attempt })));
}

/** The job run that the attempt is waiting for, sent or not. */
export function awaitedRun(attempt: Attempt): { purpose: Purpose; submission: Submission } | undefined {
  if (attempt.state === 'recorded' || attempt.state === 'running') return { purpose: 'main', submission: attempt.main };
  const { inspection } = attempt;
  const isInspecting = attempt.state === 'verifying' && inspection && inspection.state === undefined;
  return isInspecting ? { purpose: 'inspection', submission: inspection } : undefined;
}

export function isStreaming(attempt: Attempt): boolean {
  return attempt.main.request.mode === 'STREAMING';
}

export function endedAs(attempt: Attempt, ending: Ending, at: Instant): Attempt {
  return { ...attempt, state: 'ending', ended: { at, ending } };
}

/** The fields by which a step names an attempt. */
export function about({ record, attempt }: OpenAttempt): { job: string; runTime: Instant; attemptId: string } {
  return { job: record.name, runTime: attempt.runTime, attemptId: attempt.id };
}
