import { UserError } from '@runyard/core';
import { itsJob, jobSubject } from '../../events/subjects.ts';
import type { JobRecord } from '../../ledger/documents/index.ts';
import { identify } from '../../ledger/identity.ts';
import { recordNamed } from '../../ledger/reader.ts';
import { eachIsolated, failuresIn, observeEach, type Result } from '../../pass/results.ts';
import { type Stage, takeJobChange, type View } from '../../pass/stage.ts';
import type { Selection } from '../../selection.ts';
import { planKnownJob, planNewJob, planRetiredJob } from './plan-job.ts';

/** Brings the ledger to the catalog's jobs, and uploads their code. */
export function deployJobs(selection: Selection): Stage {
  return async ({ catalog, ledger, ports: { clock, repository } }, take) => {
    const { identityOf, left } = identify(ledger, 'jobs', ledger.records.jobs, catalog.jobs);
    const moment = { now: clock.now(), commit: repository.commit };
    const isSelected = ({ name }: { name: string }): boolean => selection.has(name);
    const jobs = [...catalog.jobs.values()].filter(isSelected);
    const { seen, failures } = await observeEach(jobs, jobSubject, async (job) => {
      const identity = identityOf(job.name);
      return { job, identity, code: await repository.codeOf(job) };
    });

    const retired = left.filter(isSelected).flatMap((record) => planRetiredJob(record, moment.now) ?? []);
    const changed = seen.flatMap(
      ({ job, identity: { id, record }, code }) =>
        (record ? planKnownJob(record, job, code, moment) : planNewJob(id, job, code, moment)) ?? [],
    );
    const filesOf = new Map(seen.map(({ job, code }) => [job.name, code.files]));
    const results = await eachIsolated([...retired, ...changed], itsJob, (change) => {
      const keys = change.steps.flatMap((step) => (step.kind === 'upload-code' ? step.keys : []));
      const files = filesOf.get(change.record.name)?.filter(({ key }) => keys.includes(key)) ?? [];
      return takeJobChange(take, change, ({ uploader }) => uploader.ensure(files));
    });
    return [...failures, ...results];
  };
}

/** The record of a job that this pass was to apply. If it could not, the reason is the error. */
export function appliedRecord({ ledger }: View, earlier: readonly Result[], name: string): JobRecord {
  const record = recordNamed(ledger.records.jobs, name);
  const failures = failuresIn(earlier);
  const own = failures.find(({ subject }) => subject.kind === 'job' && subject.name === name);
  if (record && !own) return record;
  const { message = `The job "${name}" could not be applied.`, hint } = (own ?? failures[0])?.error ?? {};
  throw new UserError(message, { hint });
}
