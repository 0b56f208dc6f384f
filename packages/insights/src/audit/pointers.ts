import type { TableName } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import type { Move, Pointer, SliceRecord } from '@runyard/reconciler';
import type { LedgerSnapshot } from '../ledger-snapshot.ts';

/** Where one slice pointed at some moment. */
export interface SliceState {
  slice: SliceRecord;
  pointers: Pointer[];
  /** The last move up to that moment. */
  lastMove: Move;
}

export function currentState(slice: SliceRecord): SliceState {
  return { slice, pointers: slice.pointers, lastMove: slice.lastMove };
}

/** Replays a slice's moves up to a time. `undefined` if it had not been published by then. */
export async function stateAt(
  { ledger }: LedgerSnapshot,
  slice: SliceRecord,
  at: Instant,
): Promise<SliceState | undefined> {
  if (slice.lastMove.at <= at) return currentState(slice);
  const moves = (await ledger.moves(slice.table, slice.name)).filter((move) => move.at <= at);
  const pointers = new Map<string, Pointer>();
  for (const { displaced, pointed } of moves) {
    for (const { values } of displaced) pointers.delete(JSON.stringify(values));
    for (const pointer of pointed) pointers.set(JSON.stringify(pointer.values), pointer);
  }
  const lastMove = moves.at(-1);
  return lastMove && { slice, pointers: [...pointers.values()], lastMove };
}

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
