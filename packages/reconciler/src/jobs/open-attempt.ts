import type { Instant } from '@runyard/core';
import type { Attempt, AttemptIn, JobRecord, Run, Submission } from '../ledger/documents/index.ts';
import type { Ledger, ReadOnlyLedger } from '../ledger/ledger.ts';
import type { OpenRecords } from '../ledger/reader.ts';
import { updateRun } from './runs.ts';

/** Where in the ledger an open attempt lies. */
export interface AttemptRef {
  jobId: string;
  runId: string;
}

export interface OpenAttempt<A extends Attempt = Attempt> extends AttemptRef {
  record: JobRecord;
  run: Run;
  attempt: A;
}

/** An attempt that waits for a job run, sent or not: its own, or the one that inspects its rows. */
export interface AwaitedRun extends OpenAttempt<AttemptIn<'recorded' | 'running' | 'verifying'>> {
  purpose: 'main' | 'inspection';
  submission: Submission;
}

export function openAttemptsOf(record: JobRecord): OpenAttempt[] {
  return record.runs.flatMap((run) =>
    run.attempt ? [{ jobId: record.id, runId: run.id, record, run, attempt: run.attempt }] : [],
  );
}

export function openAttempts({ jobs }: Pick<OpenRecords, 'jobs'>): OpenAttempt[] {
  return [...jobs.values()].flatMap(openAttemptsOf);
}

/** The attempt as the ledger has it now, unless it has been closed. */
export function lookUp(ledger: ReadOnlyLedger, { jobId, runId }: AttemptRef): OpenAttempt | undefined {
  const record = ledger.job(jobId);
  const run = record.runs.find(({ id }) => id === runId);
  return run?.attempt && { jobId, runId, record, run, attempt: run.attempt };
}

export function isIn<State extends Attempt['state']>(
  open: OpenAttempt | undefined,
  state: State,
): open is OpenAttempt<AttemptIn<State>> {
  return open?.attempt.state === state;
}

export function saveAttempt(ledger: Ledger, { jobId, runId }: AttemptRef, attempt: Attempt): Promise<void> {
  return ledger.updateJob(jobId, (record) => updateRun(record, runId, (run) => ({ ...run, attempt })));
}

export function awaitedRun(open: OpenAttempt | undefined): AwaitedRun | undefined {
  const attempt = open?.attempt;
  if (!open || !attempt || attempt.state === 'publishing' || attempt.state === 'ending') return undefined;
  if (attempt.state !== 'verifying') return { ...open, attempt, purpose: 'main', submission: attempt.main };
  const { inspection } = attempt;
  if (!inspection || inspection.state !== undefined) return undefined;
  return { ...open, attempt, purpose: 'inspection', submission: inspection };
}

export function awaitedRuns(records: Pick<OpenRecords, 'jobs'>): AwaitedRun[] {
  return openAttempts(records).flatMap((open) => awaitedRun(open) ?? []);
}

export function isStreaming(attempt: Attempt): boolean {
  return attempt.main.request.mode === 'STREAMING';
}

/** The fields by which a step names an attempt. */
export function about({ record, attempt }: OpenAttempt): { job: string; runTime: Instant; attemptId: string } {
  return { job: record.name, runTime: attempt.runTime, attemptId: attempt.id };
}
