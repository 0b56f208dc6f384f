import type { Job, JobCode } from '@runyard/catalog';
import { type Instant, UserError } from '@runyard/core';
import { itsJob, jobSubject } from '../../events/subjects.ts';
import { type JobChange, unchanged } from '../../jobs/job-change.ts';
import { listRunTimes } from '../../jobs/run-times.ts';
import type { JobRecord } from '../../ledger/documents/index.ts';
import { identify, type Identity, renamed } from '../../ledger/identity.ts';
import { recordNamed } from '../../ledger/reader.ts';
import { eachIsolated, failuresIn, observeEach, type Result } from '../../pass/results.ts';
import { type Stage, takeJobChange, type View } from '../../pass/stage.ts';
import type { Selection } from '../../selection.ts';
import { planKnownJob, planNewJob, planRetiredJob } from './plan-job.ts';

/** What becomes of the record of a job that the catalog has, and of one that it has not. */
interface JobPlanners {
  present: (view: View, identity: Identity<JobRecord>, job: Job, code: JobCode) => Promise<JobChange | undefined>;
  absent: (record: JobRecord, now: Instant) => JobChange | undefined;
}

/** Brings the ledger to the catalog's jobs. */
export function deployJobs(selection: Selection): Stage {
  return applyJobs(selection, {
    async present(view, { id, record }, job, code) {
      const moment = { now: view.ports.clock.now(), commit: view.ports.repository.commit };
      if (record && !record.isUndeployed) return planKnownJob(record, job, code, moment);
      return planNewJob(id, job, code, moment, record && { record, taken: await takenBy(view, record) });
    },
    absent: planRetiredJob,
  });
}

/** Changes the records of those jobs, and uploads their code. */
export function applyJobs(selection: Selection, { present, absent }: JobPlanners): Stage {
  return async (view, take) => {
    const { catalog, ledger, ports } = view;
    const { identityOf, left } = identify(ledger, 'jobs', ledger.records.jobs, catalog.jobs);
    const isSelected = ({ name }: { name: string }): boolean => selection.has(name);
    const { seen, failures } = await observeEach(
      [...catalog.jobs.values()].filter(isSelected),
      jobSubject,
      async (job) => {
        const identity = identityOf(job.name);
        const code = await ports.repository.codeOf(job);
        return { job, code, change: await present(view, identity, job, code) };
      },
    );

    const retired = left.filter(isSelected).flatMap((record) => {
      const change = absent(record, ports.clock.now()) ?? unchanged(record);
      // A renamed job has taken its name, and the stages that follow go by names.
      const isInTheWay = catalog.jobs.has(change.record.name);
      if (isInTheWay) return { ...change, record: renamed(change.record, `${change.record.name}~former`) };
      return change.record === record ? [] : change;
    });
    const filesOf = new Map(seen.map(({ job, code }) => [job.name, code.files]));
    const results = await eachIsolated(
      [...retired, ...seen.flatMap(({ change }) => change ?? [])],
      itsJob,
      (change) => {
        const keys = change.steps.flatMap((step) => (step.kind === 'upload-code' ? step.keys : []));
        const files = filesOf.get(change.record.name)?.filter(({ key }) => keys.includes(key)) ?? [];
        return takeJobChange(take, change, ({ uploader }) => uploader.ensure(files));
      },
    );
    return [...failures, ...results];
  };
}

/** The run times that runs from other commits have published, or still may. */
async function takenBy({ ledger }: View, { id, runs, backfills }: JobRecord): Promise<Instant[]> {
  const ended = (await ledger.attempts(id)).filter(
    ({ outcome }) => outcome === 'published' || outcome === 'superseded',
  );
  return [
    ...[...ended, ...runs].map(({ runTime }) => runTime),
    ...backfills.flatMap(({ runTimes }) => listRunTimes(runTimes)),
  ];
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
