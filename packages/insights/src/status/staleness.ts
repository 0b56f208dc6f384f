import { outputOf, type TableName } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { findStale, type InputChange } from '@runyard/reconciler';
import type { LedgerSnapshot } from '../ledger-snapshot.ts';

/** Data that readers see, and that was built from an input that has changed since. */
export interface StaleData {
  job: string;
  table: TableName;
  slice: string;
  runTime: Instant;
  attemptId: string;
  input: { table: TableName; slice: string; change: InputChange | 'stale' };
}

export async function staleData(
  snapshot: LedgerSnapshot,
  jobs?: ReadonlySet<string>,
): Promise<{ stale: StaleData[]; damage: string[] }> {
  const { versions, damage } = await findStale(snapshot, jobs);
  const stale = versions.flatMap(({ table, slice, runTime, attemptId, input }) => {
    const job = outputOf(snapshot.catalog, table)?.job;
    return job ? { job: job.name, table, slice, runTime, attemptId, input } : [];
  });
  return { stale, damage: damage.map(({ message }) => message) };
}
