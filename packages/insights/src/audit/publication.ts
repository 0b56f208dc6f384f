import type { TableName } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import type { Slice } from '@runyard/reconciler';
import type { LedgerSnapshot } from '../ledger-snapshot.ts';

/** The publication of an attempt into a slice. The history still has it once `gc` has taken the version. */
export async function publicationOf(
  { ledger }: LedgerSnapshot,
  { table, slice }: { table: TableName; slice: string },
  attemptId: string,
  record: Slice | undefined,
): Promise<{ jobId: string; runTime: Instant; publishedAt: Instant; isCollected: boolean } | undefined> {
  const version = record?.versions.find((each) => each.attemptId === attemptId);
  if (version) return { ...version, isCollected: version.collecting === true };
  const move = (await ledger.moves(table, slice)).find(
    (each) => each.kind === 'publish' && each.attemptId === attemptId,
  );
  return move && { jobId: move.jobId, runTime: move.runTime, publishedAt: move.at, isCollected: true };
}
