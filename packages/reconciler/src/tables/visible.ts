// What readers see in a slice, for those who only ask. It holds for every kind of table.
import type { Instant } from '@runyard/core';
import type { Pin, Pointer, Slice } from '../ledger/documents/index.ts';
import { isGone } from '../ledger/pages/entries.ts';
import type { LedgerReader } from '../ledger/reader.ts';
import { factsOf } from './moves.ts';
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

/** What `visibleData` needs of a slice. */
export type Showing = Pick<Slice, 'name' | 'fixed' | 'lastMove'> & { pointers: Pointer[] };

/** The slice with the moves since then undone. `undefined` if the ledger knows of no publication by then. */
export async function sliceAt(ledger: LedgerReader, slice: Slice, at: Instant): Promise<Showing | undefined> {
  if (slice.lastMove.at <= at) return slice;
  const moves = await ledger.moves(slice.table, slice.name);
  const pointers = new Map<string, Pointer>(slice.pointers.map((pointer) => [keyOf(pointer), pointer]));
  // The history may be one move ahead of the slice.
  for (const { displaced, pointed } of moves.filter((move) => move.at > at && move.id <= slice.lastMove.id).reverse()) {
    for (const pointer of pointed) pointers.delete(keyOf(pointer));
    for (const pointer of displaced) pointers.set(keyOf(pointer), pointer);
  }
  const last = moves.findLast((move) => move.at <= at);
  return last && { ...slice, pointers: [...pointers.values()], lastMove: factsOf(last) };
}

/** The latest attempt first. An empty publication is there too, with no partitions, as the reason why readers see nothing. */
export function visibleData(
  { name, pointers, lastMove }: Showing,
  matches: (values: string[]) => boolean = () => true,
): VisibleData[] {
  const rolledBackTo = new Set(lastMove.restored);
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
  if (pointers.length === 0 && lastMove.kind === 'publish') dataOf(lastMove.attemptId);
  return [...byAttempt.values()].sort((a, b) => (a.attemptId < b.attemptId ? 1 : -1));
}

/** How a pinned slice has changed for the consumer that pinned it, unless it has only moved on with time. */
export function changeSince(
  pin: Pin,
  consumer: { runTime: Instant; pins: readonly Pin[] },
  slice: Slice,
): InputChange | undefined {
  const { newest, pointers, versions, lastMove } = slice;
  // Data that is gone is no cause of staleness.
  if (isGone(slice)) return undefined;
  const isPinned = ({ attemptId }: { attemptId: string }): boolean =>
    consumer.pins.some((each) => each.attemptId === attemptId && each.table === pin.table);
  const keepsOthers = versions.find(({ attemptId }) => attemptId === pin.attemptId)?.replace === 'written';
  const isNewestSeen = versions.some(({ attemptId, replacedAt }) => attemptId === newest.attemptId && !replacedAt);
  if ((isPinned(newest) || !isNewestSeen) && (keepsOthers || pointers.every(isPinned))) return undefined;
  const isProgress = newest.cadence !== undefined && newest.runTime > pin.runTime && newest.runTime > consumer.runTime;
  if (isProgress) return undefined;
  return lastMove.kind === 'rollback' ? 'rolled back' : 'republished';
}
