import type { TableName } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { type Pin, type SliceRecord, UnreadableDocument, type Version } from '@runyard/reconciler';
import type { LedgerSnapshot } from '../ledger-snapshot.ts';
import { findAttempt } from '../subjects/attempt.ts';

/** The publication of an attempt into a slice. The history still has it once `gc` has taken the version. */
export async function publicationOf(
  { ledger }: LedgerSnapshot,
  { table, slice }: { table: TableName; slice: string },
  attemptId: string,
  record: SliceRecord | undefined,
): Promise<{ jobId: string; runTime: Instant; publishedAt: Instant; isCollected: boolean } | undefined> {
  const version = record?.versions.find((each) => each.attemptId === attemptId);
  if (version) return { ...version, isCollected: version.collecting === true };
  const move = (await ledger.moves(table, slice)).find(
    (each) => each.kind === 'publish' && each.attemptId === attemptId,
  );
  return move && { jobId: move.jobId, runTime: move.runTime, publishedAt: move.at, isCollected: true };
}

/** What a version was built from. One that a rollback has brought back no longer has its own copy. */
export async function pinsOf(snapshot: LedgerSnapshot, { pins, jobId, attemptId, runTime }: Version): Promise<Pin[]> {
  const found = pins ?? (await findAttempt(snapshot, jobId, { id: attemptId, runTime }))?.pins;
  if (found) return found;
  throw new UnreadableDocument(`${snapshot.ledger.layout.attempts(jobId, runTime)}${attemptId}`, 'is missing');
}
