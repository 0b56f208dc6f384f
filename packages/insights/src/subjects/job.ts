import type { Job } from '@runyard/catalog';
import { suggest, UserError } from '@runyard/core';
import { type JobRecord, pairRecords } from '@runyard/reconciler';
import type { LedgerSnapshot } from '../ledger-snapshot.ts';

/** A job as the catalog and the ledger know it. One that is new has no record, and one that was removed no definition. */
export interface JobSubject {
  name: string;
  job?: Job;
  record?: JobRecord;
}

/** The catalog's jobs in its order, then those that have left it. */
export function allJobs({ catalog, open }: LedgerSnapshot): JobSubject[] {
  const { claimed, left } = pairRecords(open.jobs.values(), catalog.jobs);
  return [
    ...[...catalog.jobs.values()].map((job) => ({ name: job.name, job, record: claimed.get(job.name) })),
    ...left.map((record) => ({ name: record.name, record })),
  ];
}

/** By its name now or, failing that, by an earlier one. */
export function findJob(snapshot: LedgerSnapshot, name: string): JobSubject {
  const jobs = allJobs(snapshot);
  const found =
    jobs.find((each) => each.name === name) ??
    jobs.find(({ job, record }) => job?.renamedFrom === name || record?.id === name);
  const damage = found?.record ? undefined : damageOf(snapshot, found?.job ?? { name });
  if (damage) throw damage;
  if (found) return found;

  const writer = jobs.find(({ job }) => job?.outputs.some(({ table }) => table.endsWith(name.toLowerCase())));
  const near =
    suggest(
      name,
      jobs.map((each) => each.name),
    ) ?? writer?.name;
  throw new UserError(`No job is named "${name}" in the environment "${snapshot.catalog.environment.name}".`, {
    hint: near ? `Did you mean "${near}"?` : 'Run `runyard status` to list the jobs.',
  });
}

/** The error of the job's record, if that is there and cannot be read. It must not pass for a job that never ran. */
export function damageOf(
  { ledger, open }: LedgerSnapshot,
  job: Pick<Job, 'name' | 'renamedFrom'>,
): UserError | undefined {
  if (open.unreadable.size === 0) return undefined;
  const filedAt = (name: string): UserError | undefined => open.unreadable.get(ledger.layout.record('jobs', name));
  return filedAt(job.name) ?? filedAt(job.renamedFrom ?? job.name);
}
