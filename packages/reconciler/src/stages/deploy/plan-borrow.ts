// A run from another commit borrows its job's record. The schedule and the trigger stay those that were deployed.
import type { Job, JobCode } from '@runyard/catalog';
import { type Instant, UserError } from '@runyard/core';
import type { Step } from '../../events/steps.ts';
import { type JobChange, unchanged } from '../../jobs/job-change.ts';
import { skipBackfills, skipRuns } from '../../jobs/runs.ts';
import type { JobRecord } from '../../ledger/documents/index.ts';
import { namesFor, renamed } from '../../ledger/identity.ts';

export const NOT_DEPLOYED = 'it was asked for from another commit, and the deployed catalog does not have the job';

export function emptyRecord(id: string, job: Job): JobRecord {
  return { ...namesFor(id, job), spans: [], backfills: [], runs: [], outbox: [], failures: [] };
}

export function appliedOf(
  { retries, retryDelayMs }: Job,
  code: JobCode,
  commit: string,
): NonNullable<JobRecord['applied']> {
  return { fingerprint: code.fingerprint, commit, code: code.files.map(({ key }) => key), retries, retryDelayMs };
}

export function uploadsFor({ applied }: JobRecord, job: Job, code: JobCode): Step[] {
  const keys = code.files.map(({ key }) => key).filter((key) => !applied?.code.includes(key));
  return keys.length > 0 ? [{ kind: 'upload-code', job: job.name, keys, reason: 'its content is new' }] : [];
}

export function planBorrow(before: JobRecord, job: Job, code: JobCode, commit: string): JobChange | undefined {
  if (before.name === job.name && before.applied?.fingerprint === code.fingerprint) return undefined;
  if (before.runs.some(({ origin }) => origin === 'stream')) {
    throw new UserError(`${before.name} is deployed as a streaming job, and a run from another commit would stop it.`, {
      hint: 'Try it under another name, or deploy the change.',
    });
  }
  const borrowed = before.borrowed ?? { name: before.name, applied: before.applied };
  const applied = { ...appliedOf(job, code, commit), triggeredBy: borrowed.applied?.triggeredBy };
  const kind = before.applied ? 'update-job' : 'add-job';
  return {
    record: { ...renamed(before, job.name), applied, borrowed },
    skips: [],
    steps: [
      ...uploadsFor(before, job, code),
      { kind, job: job.name, reason: "it is this commit's until the next deploy" },
    ],
  };
}

/** The record as it was deployed. */
export function returned(record: JobRecord): JobRecord {
  const { borrowed } = record;
  return borrowed ? { ...renamed(record, borrowed.name), applied: borrowed.applied, borrowed: undefined } : record;
}

export function putBackStep({ name }: { name: string }): Step {
  return { kind: 'update-job', job: name, reason: 'a run from another commit had changed it' };
}

/** Open attempts go on. What is only queued runs as deployed, or is skipped if nothing is. */
export function planPutBack(before: JobRecord, now: Instant): JobChange {
  const record = returned(before);
  if (record.applied) return { ...unchanged(record), steps: [putBackStep(record)] };
  const steps: Step[] = [{ kind: 'retire-job', job: record.name, reason: 'it is not deployed; its tables stay' }];
  return skipBackfills(
    skipRuns({ ...unchanged(record), steps }, () => true, NOT_DEPLOYED, now),
    NOT_DEPLOYED,
    now,
  );
}
