import { jobOf } from '@runyard/catalog';
import { formatCount } from '@runyard/core';
import { itsJob, jobSubject } from '../../events/subjects.ts';
import type { JobChange } from '../../jobs/job-change.ts';
import { MOST_QUEUED } from '../../jobs/runs.ts';
import type { JobRecord } from '../../ledger/documents/index.ts';
import { recordKnownAs } from '../../ledger/identity.ts';
import { recordsByName } from '../../ledger/reader.ts';
import { eachIsolated, isolated, type Result } from '../../pass/results.ts';
import { type Stage, type Take, takeJobChange, type View } from '../../pass/stage.ts';
import type { Selection } from '../../selection.ts';
import { planDelivery, planQueue } from './plan-queue.ts';
import { planRewind, runsAhead } from './plan-rewind.ts';

/** Without `due`, only what was asked for by hand moves up, and the schedules are left to `reconcile`. */
export function queueRuns(selection: Selection, { due }: { due: boolean }): Stage {
  return async (view, take) => {
    const { catalog, ledger, ports } = view;
    const now = ports.clock.now();
    const ahead = [...ledger.records.jobs.values()].filter(
      (record) => selection.has(record.name) && runsAhead(record, now),
    );
    const rewound = await eachIsolated(ahead, jobSubject, (record) => rewind(view, take, record));
    const changes = [...ledger.records.jobs.values()]
      .filter(({ name }) => selection.has(name))
      .flatMap((record) => {
        const change = planQueue(record, due ? catalog.jobs.get(record.name) : undefined, now);
        return change.record === record ? [] : [change];
      });
    return [...rewound, ...(await eachIsolated(changes, itsJob, (change) => takeQueueing(take, change)))];
  };
}

/** The store has its own time for the record. So a clock that is slow now is not taken for one that was fast then. */
async function rewind({ ledger, ports }: View, take: Take, record: JobRecord): Promise<Result[]> {
  const writtenAt = (await ports.store.head(ledger.layout.record('jobs', record.id)))?.modifiedAt;
  if (writtenAt === undefined || !runsAhead(record, writtenAt)) return [];
  const message = `A machine whose clock was ahead has reconciled ${record.name}. Its run times after ${writtenAt} are owed again.`;
  return take({
    news: { [`rewind ${record.id}`]: { kind: 'warning', message } },
    record: (writable) => writable.saveJob(planRewind(record, writtenAt)),
  });
}

/**
 * Queues a run of each `trigger: inputs` job for what its producer has published. The run does not start while the
 * publication is still in the outbox, so a crash here doubles nothing.
 */
export const deliverOutboxes: Stage = async ({ catalog, ledger, ports }, take) => {
  const senders = [...ledger.records.jobs.values()].filter(({ outbox }) => outbox.length > 0);
  const byName = senders.length > 0 ? recordsByName(ledger.records.jobs) : undefined;
  const results: Result[] = [];
  for (const sender of senders) {
    for (const to of new Set(sender.outbox.map((letter) => letter.to))) {
      const job = jobOf(catalog, to);
      // The ledger knows whom they are for, since this checkout may lack that job or call it otherwise.
      const known = byName?.get(job?.name ?? to) ?? recordKnownAs(ledger.records.jobs, to);
      const addressee = known?.applied && known;
      // Not applied yet, or unreadable: the letters wait for it.
      if (!addressee && (job || ledger.records.deployment?.commit !== ports.repository.commit)) continue;
      const letters = sender.outbox.filter((letter) => letter.to === to);
      const strike = (record: JobRecord): JobRecord => ({
        ...record,
        outbox: record.outbox.filter((letter) => letter.to !== to),
      });
      const deliver = async (): Promise<Result[]> => {
        const queued =
          addressee && (await takeQueueing(take, planDelivery(ledger.job(addressee.id), sender.name, letters)));
        return take({ results: queued, record: (writable) => writable.updateJob(sender.id, strike) });
      };
      results.push(...(await isolated(jobSubject({ name: to }), deliver)));
    }
  }
  return results;
};

/** One batch may be followed by another. */
async function takeQueueing(take: Take, change: JobChange): Promise<Result[]> {
  await takeJobChange(take, change);
  const { id, name, spans } = change.record;
  if (spans.some(({ parked }) => parked)) {
    const message = `${name} has reached the limit of ${formatCount(MOST_QUEUED)} queued run times. The oldest stuck ones stay owed, and are queued again when there is room.`;
    await take({ news: { [`full ${id}`]: { kind: 'warning', message } } });
  }
  const hasQueued = change.steps.some(({ kind }) => kind === 'queue-runs');
  return hasQueued ? [{ kind: 'again', subject: jobSubject(change.record) }] : [];
}
