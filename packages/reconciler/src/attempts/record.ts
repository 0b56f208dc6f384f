import { type Catalog, type Job, type Output, outputLocation } from '@runyard/catalog';
import { renderJobRun, reservationOf } from '@runyard/emr';
import type { Start } from '../admission/readiness.ts';
import { ensureUploaded } from '../definitions/code.ts';
import { locationsByInput } from '../inputs/scattered.ts';
import type { Attempt, AttemptOutput } from '../ledger/documents/index.ts';
import type { Session } from '../passes/session.ts';
import type { RunStep } from '../passes/steps.ts';
import type { LiveApplication } from '../ports/index.ts';
import { fixedValues, isKeyedByRun } from '../publishing/slices.ts';
import { updateRun } from '../queue/runs.ts';
import { newId } from './ids.ts';

/** Writes a new attempt to the ledger with its whole request. Nothing is submitted that is not recorded (P3). */
export async function recordAttempt(session: Session, start: Start, application: LiveApplication): Promise<void> {
  const { job, run } = start;
  const code = await session.codeOf(job);
  // A bucket's lifecycle rule may have expired what an earlier `apply` uploaded.
  for (const file of code.files) await ensureUploaded(session, file);

  await session.ledger.updateJob(start.record.id, (record) => {
    const id = newId(session.ports, record.latestAttemptId);
    const { commit } = session.ports.repository;
    const identity = { id, runTime: run.runTime, number: run.tried + 1, commit };
    const request = renderJobRun(session.catalog, job, {
      applicationId: application.id,
      attemptId: id,
      attemptNumber: identity.number,
      runTime: run.runTime,
      commit,
      jobId: record.id,
      code,
      inputs: locationsByInput(start.pins),
    });
    const attempt: Attempt = {
      ...identity,
      job: job.name,
      origin: run.origin,
      requestedBy: run.requestedBy,
      fingerprint: code.fingerprint,
      cadence: job.schedule && `${job.schedule.cron} ${job.schedule.timezone}`,
      application: job.application,
      architecture: application.settings.architecture === 'ARM64' ? 'ARM64' : 'X86_64',
      reserves: reservationOf(session.catalog, job),
      timeoutMs: job.timeoutMs,
      pins: start.pins,
      outputs: job.outputs.map((output) => outputOf(session.catalog, job, output, identity)),
      main: { request, recordedAt: session.now() },
      checks: [],
      written: [],
      state: 'recorded',
    };
    const started = updateRun(record, run.id, (queued) => ({
      ...queued,
      attempt,
      waiting: undefined,
      notBefore: undefined,
    }));
    return { ...started, latestAttemptId: id };
  });
  session.did(startStep(start));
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

function outputOf(
  catalog: Catalog,
  job: Job,
  output: Output,
  { id, runTime, number, commit }: Pick<Attempt, 'id' | 'runTime' | 'number' | 'commit'>,
): AttemptOutput {
  const { partition, ...contract } = output;
  const values = fixedValues(job, output, runTime, { attempt: number, commit });
  return {
    ...contract,
    description: output.description ?? job.description,
    location: outputLocation(catalog.environment, output.table, id),
    fixed: partition.map(({ key }, index) => ({ ...key, value: values[index] ?? '' })),
    keyedByRun: isKeyedByRun(output),
  };
}
