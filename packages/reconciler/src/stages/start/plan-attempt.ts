import type { Catalog, Job, JobCode } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { type JobRunRequest, renderJobRun, reservationOf, type RunFacts } from '@runyard/emr';
import type { RunStep } from '../../events/steps.ts';
import { updateRun } from '../../jobs/runs.ts';
import type { Attempt, AttemptIn, AttemptOutput, JobRecord, Pin, Run } from '../../ledger/documents/index.ts';
import type { LiveApplication } from '../../ports/index.ts';
import { kindOf } from '../../tables/kinds.ts';
import { fixedValues, isKeyedByRun } from '../../tables/slices.ts';

export interface Queued {
  job: Job;
  record: JobRecord;
  run: Run;
}

/** A run that lacks nothing but room. */
export interface Start extends Queued {
  code: JobCode;
  pins: Pin[];
  /** About how much its attempt adds to the job's record. */
  bytes?: number;
}

/** What is settled only as an attempt is recorded. */
export interface Occasion {
  id: string;
  commit: string;
  engine: string;
  application: Pick<LiveApplication, 'id' | 'settings'>;
  now: Instant;
}

export function planAttempt(catalog: Catalog, start: Start, occasion: Occasion): AttemptIn<'recorded'> {
  const request = planRequest(catalog, start, { ...occasion, applicationId: occasion.application.id });
  return attemptFor(catalog, start, occasion, request);
}

export function attemptFor(
  catalog: Catalog,
  start: Start,
  occasion: Occasion,
  request: JobRunRequest,
): AttemptIn<'recorded'> {
  const { job, run, code, pins } = start;
  const { id, commit, engine, application, now } = occasion;
  return {
    state: 'recorded',
    id,
    job: job.name,
    runTime: run.runTime,
    number: run.tried + 1,
    origin: run.origin,
    requestedBy: run.requestedBy,
    replacesFuture: run.replacesFuture,
    commit,
    fingerprint: code.fingerprint,
    cadence: job.schedule && `${job.schedule.cron} ${job.schedule.timezone}`,
    application: job.application,
    architecture: application.settings.architecture === 'ARM64' ? 'ARM64' : 'X86_64',
    reserves: reservationOf(catalog, job),
    timeoutMs: job.timeoutMs,
    pins,
    outputs: planOutputs(catalog, start, occasion),
    main: { engine, request, recordedAt: now },
  };
}

/** The job is told the very locations that are recorded, and later verified. */
export function planRequest(
  catalog: Catalog,
  { job, record, run, code, pins }: Start,
  { id, commit, applicationId }: { id: string; commit: string; applicationId: string },
): JobRunRequest {
  const { runTime } = run;
  const number = run.tried + 1;
  const outputs = planOutputs(catalog, { job, run }, { id, commit });
  const inputs: RunFacts['inputs'] = {};
  for (const { input, location } of pins) (inputs[input] ??= []).push(location);
  return renderJobRun(catalog, job, {
    applicationId,
    attemptId: id,
    attemptNumber: number,
    runTime,
    commit,
    jobId: record.checkpoint ?? record.id,
    code,
    inputs,
    outputs: Object.fromEntries(outputs.map(({ name, location }) => [name, location])),
  });
}

export function planOutputs(
  catalog: Catalog,
  { job, run }: Pick<Queued, 'job' | 'run'>,
  { id, commit }: { id: string; commit: string },
): AttemptOutput[] {
  return job.outputs.map((output): AttemptOutput => {
    const { partition, ...contract } = output;
    const values = fixedValues(job, output, run.runTime, { attempt: run.tried + 1, commit });
    return {
      ...contract,
      description: output.description ?? job.description,
      location: kindOf(output).stage(catalog.environment, output.table, id),
      fixed: partition.map(({ key }, index) => ({ ...key, value: values[index] ?? '' })),
      keyedByRun: isKeyedByRun(output),
    };
  });
}

export function withAttempt(record: JobRecord, runId: string, attempt: Attempt): JobRecord {
  const started = updateRun(record, runId, (run) => ({ ...run, attempt, waiting: undefined, notBefore: undefined }));
  return { ...started, latestAttemptId: attempt.id };
}

export function startStep({ job, run }: Start): RunStep {
  const reasons = {
    schedule: 'it is due',
    inputs: 'its input was published',
    change: 'the job changed',
    stream: 'a streaming job is kept running',
    run: `${run.requestedBy ?? 'someone'} asked for it`,
    backfill: 'it is part of a backfill',
  };
  const reason = run.tried > 0 ? `attempt ${run.tried} did not succeed` : reasons[run.origin];
  return { kind: 'start-attempt', job: job.name, runTime: run.runTime, number: run.tried + 1, reason };
}
