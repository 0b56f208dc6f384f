import type { Job } from '@runyard/catalog';
import type { JobRecord } from '../ledger/documents/index.ts';
import type { Selection } from '../passes/selection.ts';
import type { Session } from '../passes/session.ts';
import { commitJobChange, type JobChange } from '../queue/job-change.ts';
import { ensureUploaded } from './code.ts';
import { identify } from './identity.ts';
import { planKnownJob, planNewJob, planRetiredJob } from './plan-job.ts';

/** What has to change for the ledger to hold the catalog's jobs. */
export async function planJobs(session: Session, selection: Selection): Promise<JobChange[]> {
  const { catalog, ledger } = session;
  const { identities, left } = identify(ledger, 'jobs', ledger.records.jobs, catalog.jobs);
  const moment = { now: session.now(), commit: session.ports.repository.commit };
  const changes = new Map<string, JobChange | undefined>();
  const selected = [...catalog.jobs.values()].filter(({ name }) => selection.has(name));
  await session.each(selected, subjectOfJob, async (job) => {
    const identity = identities.get(job.name);
    if (identity?.kind === 'unreadable') throw identity.error;
    const code = await session.codeOf(job);
    if (identity?.kind === 'new') changes.set(job.name, planNewJob(identity.id, job, code, moment));
    if (identity?.kind === 'known') changes.set(job.name, planKnownJob(identity.record, job, code, moment));
  });
  const retired = left.filter(({ name }) => selection.has(name)).map((record) => planRetiredJob(record, moment.now));
  return [...retired, ...selected.map(({ name }) => changes.get(name))].filter((change) => change !== undefined);
}

export async function applyJobs(session: Session, selection: Selection): Promise<void> {
  const apply = async (change: JobChange): Promise<void> => {
    const job = session.catalog.jobs.get(change.record.name);
    const keys = change.steps.flatMap((step) => (step.kind === 'upload-code' ? step.keys : []));
    for (const file of job ? (await session.codeOf(job)).files : []) {
      if (keys.includes(file.key)) await ensureUploaded(session, file);
    }
    await commitJobChange(session, change);
  };
  await session.each(await planJobs(session, selection), ({ record }) => subjectOfJob(record), apply);
}

export function subjectOfJob({ name }: Job | JobRecord): string {
  return `job ${name}`;
}
