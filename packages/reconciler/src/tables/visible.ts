// What readers see in a slice, for those who only ask. It holds for every kind of table.
import type { Instant } from '@runyard/core';
import type { Pin, Pointer, SliceRecord, Version } from '../ledger/documents/index.ts';
import type { LedgerReader } from '../ledger/reader.ts';
import { keyOf } from './slices.ts';

/** What one attempt contributes to what readers see. */
export interface VisibleData {
  slice: string;
  attemptId: string;
  partitions: string[][];
  rows: number;
  /** Set if it is a rollback that made readers see it. */
  rollback?: { at: Instant; requestedBy?: string };
}

export type InputChange = 'republished' | 'rolled back';

/** The slice with its moves replayed up to a time. `undefined` if it had not been published by then. */
export async function sliceAt(ledger: LedgerReader, slice: SliceRecord, at: Instant): Promise<SliceRecord | undefined> {
  if (slice.lastMove.at <= at) return slice;
  const moves = (await ledger.moves(slice.table, slice.name)).filter((move) => move.at <= at);
  const pointers = new Map<string, Pointer>();
  for (const { displaced, pointed } of moves) {
    for (const pointer of displaced) pointers.delete(keyOf(pointer));
    for (const pointer of pointed) pointers.set(keyOf(pointer), pointer);
  }
  const lastMove = moves.at(-1);
  return lastMove && { ...slice, pointers: [...pointers.values()], lastMove };
}

/** The latest attempt first. An empty publication is there too, with no partitions, as the reason why readers see nothing. */
export function visibleData(
  { name, pointers, lastMove }: SliceRecord,
  matches: (values: string[]) => boolean = () => true,
): VisibleData[] {
  const isRollback = lastMove.kind === 'rollback';
  const rolledBackTo = new Set(isRollback ? lastMove.pointed.map(({ attemptId }) => attemptId) : []);
  const byAttempt = new Map<string, VisibleData>();
  const dataOf = (attemptId: string): VisibleData => {
    const rollback = rolledBackTo.has(attemptId) ? { at: lastMove.at, requestedBy: lastMove.requestedBy } : undefined;
    const data = byAttempt.get(attemptId) ?? { slice: name, attemptId, partitions: [], rows: 0, rollback };
    byAttempt.set(attemptId, data);
    return data;
  };
  for (const { attemptId, values, rows } of pointers.filter((pointer) => matches(pointer.values))) {
    const data = dataOf(attemptId);
    if (values.length > 0) data.partitions.push(values);
    data.rows += rows;
  }
  if (pointers.length === 0) dataOf(lastMove.attemptId);
  return [...byAttempt.values()].sort((a, b) => (a.attemptId < b.attemptId ? 1 : -1));
}

export function visibleVersions({ versions, pointers, newest }: SliceRecord): Version[] {
  // An empty publication has no pointer, and is what readers see all the same.
  const current = new Set([newest, ...pointers].map(({ attemptId }) => attemptId));
  return versions.filter(({ attemptId }) => current.has(attemptId));
}

/** How a pinned slice has changed for the consumer that pinned it, unless it has only moved on with time. */
export function changeSince(
  pin: Pin,
  consumer: { runTime: Instant; pins: readonly Pin[] },
  slice: SliceRecord,
): InputChange | undefined {
  const { newest, pointers, versions, lastMove } = slice;
  const isPinned = ({ attemptId }: { attemptId: string }): boolean =>
    consumer.pins.some((each) => each.attemptId === attemptId && each.table === pin.table);
  const keepsOthers = versions.find(({ attemptId }) => attemptId === pin.attemptId)?.replace === 'written';
  if (isPinned(newest) && (keepsOthers || pointers.every(isPinned))) return undefined;
  const isProgress = newest.cadence !== undefined && newest.runTime > pin.runTime && newest.runTime > consumer.runTime;
  if (isProgress) return undefined;
  return lastMove.kind === 'rollback' ? 'rolled back' : 'republished';
}
