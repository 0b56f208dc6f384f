import type { Job } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import type { JobRecord, Run } from '../ledger/documents/index.ts';
import { recordNamed } from '../ledger/reader.ts';
import type { Session } from './session.ts';

/** The jobs that an operation is about. */
export interface Selection {
  has(job: string): boolean;
  /** Only then can the absence of something from the catalog mean that it was removed. */
  isEverything: boolean;
}

/** Picks out the runs that an operation is about. */
export type RunMatcher = (record: JobRecord, run: Run) => boolean;

export function selectionOf(jobs: ReadonlySet<string> | undefined): Selection {
  return { has: (job) => jobs?.has(job) ?? true, isEverything: jobs === undefined };
}

export function recordsByName({ ledger }: Session): Map<string, JobRecord> {
  return new Map([...ledger.records.jobs.values()].map((record) => [record.name, record]));
}

/** The record of a job that this pass was to apply. If it could not, the reason is the error. */
export function appliedRecord(session: Session, { name }: Job): JobRecord {
  const record = recordNamed(session.ledger.records.jobs, name);
  const problem = session.problems.find(({ subject }) => subject === `job ${name}`);
  if (record && !problem) return record;
  const { message = `The job "${name}" could not be applied.`, hint } = problem ?? session.problems[0] ?? {};
  throw new UserError(message, { hint });
}
