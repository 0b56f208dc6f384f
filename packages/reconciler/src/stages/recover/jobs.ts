import type { Job, TableName } from '@runyard/catalog';
import { addMs, type Instant, UserError } from '@runyard/core';
import { applicationSubject, jobSubject } from '../../events/subjects.ts';
import { triggeringInput } from '../../inputs/owed.ts';
import type { ApplicationRecord, JobRecord } from '../../ledger/documents/index.ts';
import type { Ledger } from '../../ledger/ledger.ts';
import { recordNamed } from '../../ledger/reader.ts';
import { inParallel } from '../../parallel.ts';
import { availabilityIn, failuresIn, isolated, observeEach, type Result } from '../../pass/results.ts';
import { type Stage, type View, warnings } from '../../pass/stage.ts';
import { type Stranger, strangersOn } from './job-runs.ts';
import { recoverJob } from './job.ts';
import { jobsIn, LOOK_LASTS_MS, type Reach } from './tables.ts';

interface Look {
  record: ApplicationRecord;
  strangers: Map<string, Stranger[]>;
}

/**
 * Brings the records of jobs up to their recovered tables, and to the job runs that the ledger has missed, so that
 * nothing runs again that has run, or is running (P9). A job of which that is not sure starts nothing.
 */
export function recoverJobs(reach: Reach): Stage {
  const lookedAt = new Map<string, Instant>();
  return async (view, take, earlier) => {
    const { catalog, ledger, ports } = view;
    const now = ports.clock.now();
    const availability = availabilityIn(earlier);
    const live = new Map(
      [...availability].map(([name, state]) => [name, state.kind === 'ready' ? state.live : undefined]),
    );
    const working = jobsIn(view, reach);
    const used = new Set(working.map(({ job }) => job.application));
    // A stream that has moved since the ledger was lost may still be going on any application.
    const mayMove = working.some(({ job, record }) => isIdleStream(job, record));
    const due = [...ledger.records.applications.values()].filter(
      ({ name, applicationId: id, runsSeenAt }) =>
        (used.has(name) || (mayMove && runsSeenAt === undefined)) &&
        id !== undefined &&
        // A drain would wait for good on a stream that nobody has picked up.
        (live.get(name)?.id === id || availability.get(name)?.kind === 'blocked') &&
        (lookedAt.get(id) ?? '') <= addMs(now, -LOOK_LASTS_MS),
    );
    const unseen = new Set(due.flatMap(({ name, runsSeenAt }) => (runsSeenAt === undefined ? name : [])));
    const look = async (record: ApplicationRecord): Promise<Look> => ({
      record,
      strangers: await strangersOn(view, record),
    });
    const { seen, failures } = await observeEach(due, applicationSubject, look);
    const results: Result[] = [...failures];

    const left = new Set<Job>();
    // Producers first: what a consumer pinned follows from what they have published.
    for (const job of catalog.jobs.values()) {
      const strangers = seen.flatMap((each) => each.strangers.get(job.name) ?? []);
      if (
        strangers.length === 0 &&
        !tablesOf(job).some((table) => ledger.records.tables.get(table)?.recovered?.isJobBehind)
      )
        continue;
      const record = reach.selection.has(job.name) ? recordNamed(ledger.records.jobs, job.name) : undefined;
      const own =
        record?.applied &&
        (await isolated(jobSubject(job), () =>
          recoverJob(view, take, job, record, strangers, live.get(job.application)),
        ));
      if (!own || failuresIn(own).length > 0) left.add(job);
      results.push(...(own ?? []));
    }

    const unsure = working.flatMap(({ job, record }): Result[] => {
      const subject = jobSubject(job);
      const orphan = isIdleStream(job, record) ? orphanOn(view, seen, job) : undefined;
      if (orphan)
        return [
          { kind: 'failed', subject, error: orphan },
          { kind: 'unsure', subject },
        ];
      const isUnseen = failures.some(
        ({ subject }) =>
          'name' in subject &&
          (subject.name === job.application || (isIdleStream(job, record) && unseen.has(subject.name))),
      );
      return isUnseen || left.has(job) ? [{ kind: 'unsure', subject }] : [];
    });
    const open = new Set([...left].map(({ name }) => name));
    const through = seen.filter(
      ({ strangers }) =>
        ![...strangers].some(
          ([name, runs]) => open.has(name) || isElsewhere(view, name) || isOrphaned(view, name, runs),
        ),
    );
    // Their schedules are still to come.
    const undeployed = [...ledger.records.jobs.values()].flatMap(({ name, isUndeployed }) =>
      isUndeployed ? (catalog.jobs.get(name) ?? []) : [],
    );
    const record = async (writable: Ledger): Promise<void> => {
      await settleTables(writable, new Set([...left, ...undeployed].flatMap(tablesOf)));
      await inParallel(through, async ({ record }) => {
        await writable.saveApplication({ ...record, runsSeenAt: now });
        lookedAt.set(record.applicationId ?? '', now);
      });
    };
    const news = warnings(seen.flatMap((look) => straysOn(view, look)));
    return [...results, ...unsure, ...(await isolated({ kind: 'ledger' }, () => take({ news, record })))];
  };
}

function isIdleStream({ mode }: Job, record: JobRecord | undefined): boolean {
  return mode === 'streaming' && !record?.runs.some(({ attempt }) => attempt);
}

/** Those whose recovery changes what the job owes. */
function tablesOf(job: Job): TableName[] {
  return [...job.outputs, ...[triggeringInput(job) ?? []].flat()].flatMap(({ table }) => table ?? []);
}

async function settleTables(ledger: Ledger, except: ReadonlySet<TableName>): Promise<void> {
  await inParallel([...ledger.records.tables.values()], async ({ recovered, ...table }) => {
    if (recovered?.isJobBehind && !except.has(table.name))
      await ledger.saveTable({ ...table, recovered: { ...recovered, isJobBehind: false } });
  });
}

/** Whether the job is applied, and this checkout lacks it. Its job runs are left for one that has it. */
function isElsewhere({ catalog, ledger }: View, name: string): boolean {
  return !catalog.jobs.has(name) && recordNamed(ledger.records.jobs, name)?.applied !== undefined;
}

/** No job is left to pick these up, and a stream would be paid for without end. */
function straysOn(view: View, { record, strangers }: Look): string[] {
  return [...strangers]
    .filter(([name]) => !view.catalog.jobs.has(name) && !isElsewhere(view, name))
    .flatMap(([name, runs]) =>
      runs
        .filter(({ state }) => state === 'RUNNING')
        .map(
          ({ id }) =>
            `The job run ${id} of "${name}" is going on ${record.name}. The ledger does not know it and the catalog has no such job, so only you can cancel it.`,
        ),
    );
}

/** Whether a job run is going for a job that neither the catalog nor the ledger has. */
function isOrphaned({ catalog, ledger }: View, name: string, runs: readonly Stranger[]): boolean {
  return (
    !catalog.jobs.has(name) && !recordNamed(ledger.records.jobs, name) && runs.some(({ state }) => state === 'RUNNING')
  );
}

/** A stream keeps its job run through a rename, so an orphan on its application may be the very one. */
function orphanOn(view: View, looks: readonly Look[], job: Job): UserError | undefined {
  const strangers = looks.find(({ record }) => record.name === job.application)?.strangers ?? [];
  const [name] = [...strangers].find(([name, runs]) => isOrphaned(view, name, runs)) ?? [];
  if (name === undefined) return undefined;
  return new UserError(
    `A job run of "${name}" is going that the ledger does not know, and ${job.name} may be the same stream.`,
    {
      hint: `If it is, add \`renamedFrom: ${name}\`. If not, wait for that job run to end, or cancel it.`,
    },
  );
}
