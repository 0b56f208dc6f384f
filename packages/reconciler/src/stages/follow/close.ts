import { consumersOf, jobNamed, outputOf, type TableName } from '@runyard/catalog';
import { jobSubject } from '../../events/subjects.ts';
import { triggeringInput } from '../../inputs/owed.ts';
import type { OpenAttempt } from '../../jobs/open-attempt.ts';
import type { Attempt, AttemptIn } from '../../ledger/documents/index.ts';
import type { Result } from '../../pass/results.ts';
import type { Change, Take, View } from '../../pass/stage.ts';
import { planClose } from './plan-close.ts';

/** Moves an attempt whose outcome is decided to the history, and settles what becomes of its run time. */
export async function closeAttempt(view: View, take: Take, open: OpenAttempt<AttemptIn<'ending'>>): Promise<Result[]> {
  const { jobId, attempt } = open;
  const tables = attempt.ending.outcome === 'published' ? attempt.outputs : [];
  const { settle, ...ended } = planClose(
    open,
    tables.flatMap(({ table }) => jobsTriggeredBy(view, table)),
  );
  const exception = ended.failedForGood ? await exceptionBehind(view, attempt) : undefined;
  const change: Change = {
    news: { [`end of ${attempt.id}`]: { kind: 'attempt-ended', ...ended } },
    results: [{ kind: 'again', subject: jobSubject(open.record) }],
  };
  return take({
    ...change,
    async record(ledger) {
      await ledger.addAttempt(jobId, attempt);
      await ledger.updateJob(jobId, (record) => settle(record, exception));
    },
  });
}

/** A log that cannot be read keeps no attempt open. */
async function exceptionBehind({ ports }: View, { main, inspection }: Attempt): Promise<string | undefined> {
  const failed = [main, inspection].find((submission) => submission?.state === 'FAILED');
  return failed && ports.exceptionInLog?.(failed).catch(() => undefined);
}

/** The catalog also knows the consumers that are still to be applied, but counts only if it is the deployed one. */
function jobsTriggeredBy({ catalog, ledger, ports }: View, table: TableName): string[] {
  const { commit, invalid } = ports.repository;
  if ((ledger.records.deployment?.commit ?? commit) !== commit || (invalid && !invalid.standsInFor)) {
    return [...ledger.records.jobs.values()].flatMap(({ name, applied }) =>
      applied?.triggeredBy === table ? name : [],
    );
  }
  const producer = outputOf(catalog, table)?.job;
  const consumers = producer ? consumersOf(catalog, producer.name) : [];
  return consumers.filter((name) => triggeringInput(jobNamed(catalog, name))?.table === table);
}
