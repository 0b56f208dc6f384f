import { UserError } from '@runyard/core';
import { jobSubject } from '../../events/subjects.ts';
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
    const { identities, left } = identify(ledger, 'jobs', ledger.records.jobs, catalog.jobs);
    const moment = { now: clock.now(), commit: repository.commit };
    const isSelected = ({ name }: { name: string }): boolean => selection.has(name);
    const { seen, failures } = await observeEach(
      [...catalog.jobs.values()].filter(isSelected),
      jobSubject,
      async (job) => {
        const identity = identities.get(job.name);
        if (identity?.kind === 'unreadable') throw identity.error;
        return identity ? [{ job, identity, code: await repository.codeOf(job) }] : [];
      },
    );

    const changes = [
      ...left.filter(isSelected).map((record) => ({ change: planRetiredJob(record, moment.now), files: [] })),
      ...seen.map(({ job, identity, code }) => ({
        change:
          identity.kind === 'new'
            ? planNewJob(identity.id, job, code, moment)
            : planKnownJob(identity.record, job, code, moment),
        files: code.files,
      })),
    ].flatMap(({ change, files }) => (change ? [{ change, files }] : []));
    const results = await eachIsolated(
      changes,
      ({ change }) => jobSubject(change.record),
      ({ change, files }) => {
        const keys = change.steps.flatMap((step) => (step.kind === 'upload-code' ? step.keys : []));
        return takeJobChange(take, change, ({ uploader }) =>
          uploader.ensure(files.filter(({ key }) => keys.includes(key))),
        );
      },
    );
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
