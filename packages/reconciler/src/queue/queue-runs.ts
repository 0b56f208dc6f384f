import { subjectOfJob } from '../definitions/jobs.ts';
import type { JobRecord } from '../ledger/documents/index.ts';
import { recordsByName, type Selection } from '../passes/selection.ts';
import type { Session } from '../passes/session.ts';
import { commitJobChange, unchanged, type JobChange } from './job-change.ts';
import { planBackfills, planDue, planRetiredQueue, queue } from './plan-queue.ts';

/** Without `due`, only what was asked for by hand moves up, and the schedules are left to `reconcile`. */
export function planQueues(session: Session, selection: Selection, { due }: { due: boolean }): JobChange[] {
  const now = session.now();
  const planFor = (record: JobRecord): JobChange => {
    const job = session.catalog.jobs.get(record.name);
    if (!record.applied) return planRetiredQueue(record, now);
    return planBackfills(job && due ? planDue(record, job, now) : unchanged(record));
  };
  return [...session.ledger.records.jobs.values()]
    .filter(({ name }) => selection.has(name))
    .flatMap((record) => {
      const change = planFor(record);
      return change.record === record ? [] : [change];
    });
}

export async function queueRuns(session: Session, selection: Selection, options: { due: boolean }): Promise<void> {
  await deliverOutboxes(session);
  await session.each(
    planQueues(session, selection, options),
    ({ record }) => subjectOfJob(record),
    (change) => commitJobChange(session, change),
  );
}

/**
 * Queues a run of each `trigger: inputs` job for what its producer has published. The run takes the id of the
 * producer's attempt and does not start while that is still in the outbox, so a crash here doubles nothing.
 */
async function deliverOutboxes(session: Session): Promise<void> {
  const { catalog, ledger } = session;
  const senders = [...ledger.records.jobs.values()].filter(({ outbox }) => outbox.length > 0);
  const byName = senders.length > 0 ? recordsByName(session) : undefined;
  for (const sender of senders) {
    for (const [to, letters] of groupByAddressee(sender.outbox)) {
      const job = catalog.jobs.get(to) ?? [...catalog.jobs.values()].find(({ renamedFrom }) => renamedFrom === to);
      const addressee = job && byName?.get(job.name);
      // Not applied yet, or unreadable: the letters wait for it.
      if (job && !addressee?.applied) continue;
      await session.isolated(`job ${to}`, async () => {
        if (addressee) await commitJobChange(session, deliver(ledger.job(addressee.id), sender.name, letters));
        await ledger.updateJob(sender.id, (record) => ({
          ...record,
          outbox: record.outbox.filter((letter) => letter.to !== to),
        }));
      });
    }
  }
}

function deliver(record: JobRecord, from: string, letters: JobRecord['outbox']): JobChange {
  return letters.reduce((change, { attemptId, runTime, origin }) => {
    // What a backfill sets off downstream yields to scheduled work as the backfill does.
    const queuedAs = origin === 'backfill' ? 'backfill' : 'inputs';
    return queue(change, queuedAs, [{ id: attemptId, runTime }], `${from} published`);
  }, unchanged(record));
}

function groupByAddressee(outbox: JobRecord['outbox']): [string, JobRecord['outbox']][] {
  return [...new Set(outbox.map(({ to }) => to))].map((to) => [to, outbox.filter((letter) => letter.to === to)]);
}
