import { outputOf } from '@runyard/catalog';
import { requireOwnLedger } from '../definitions/deployment.ts';
import { subjectOfJob } from '../definitions/jobs.ts';
import type { Problem } from '../passes/events.ts';
import { selectionOf } from '../passes/selection.ts';
import { Session, type Context } from '../passes/session.ts';
import type { TableStep } from '../passes/steps.ts';
import { Collector } from '../retention/collector.ts';

export interface Collection {
  /** With `dryRun`, what would be deleted. */
  deleted: Extract<TableStep, { kind: 'delete-data' }>[];
  problems: Problem[];
}

/** Deletes what retention allows. */
export async function collectGarbage(
  context: Context,
  { dryRun = false, jobs }: { dryRun?: boolean; jobs?: ReadonlySet<string> } = {},
): Promise<Collection> {
  const session = new Session(context);
  const selection = selectionOf(jobs);
  const collect = async (): Promise<void> => {
    requireOwnLedger(session);
    const collector = await Collector.survey(session, dryRun);
    const slices = [...collector.slices.values()]
      .flat()
      .filter(({ table }) => selection.has(outputOf(session.catalog, table)?.job.name ?? ''));
    await session.each(
      slices,
      ({ table }) => `table ${table}`,
      (slice) => collector.collectVersions(slice),
    );
    const records = [...session.ledger.records.jobs.values()].filter(({ name }) => selection.has(name));
    await session.each(records, subjectOfJob, (record) => collector.collectUnpublished(record));
  };
  await (dryRun ? session.ledger.refresh().then(collect) : session.withLease(collect));
  return { deleted: session.steps.filter((step) => step.kind === 'delete-data'), problems: session.problems };
}
