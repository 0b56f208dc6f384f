// What a move does to its slice, in every kind of table.
import type { Attempt, AttemptOutput, Move, SliceRecord, Version } from '../ledger/documents/index.ts';
import { replacesPremature } from './premature.ts';
import { keyOf } from './slices.ts';

/** Moves the pointers, and starts the retention clock of each version that they leave. */
export function afterMove(slice: Omit<SliceRecord, 'lastMove'>, move: Move): SliceRecord {
  const gone = new Set(move.displaced.map(keyOf));
  const pointers = [...slice.pointers.filter((pointer) => !gone.has(keyOf(pointer))), ...move.pointed];
  const live = new Set([slice.newest.attemptId, ...pointers.map(({ attemptId }) => attemptId)]);
  const versions = slice.versions.map((version): Version =>
    live.has(version.attemptId)
      ? { ...version, replacedAt: undefined }
      : { ...version, replacedAt: version.replacedAt ?? move.at, pins: undefined },
  );
  return { ...slice, pointers, versions, lastMove: move };
}

/** Whether the attempt's data is newer than the holder's (P4). */
export function beats(attempt: Attempt, output: AttemptOutput, holder: SliceRecord['newest']): boolean {
  // After a schedule moves from 05:50 to 05:40, a rerun of last week has the earlier run time and the same partition.
  const isRerunOnNewSchedule =
    attempt.requestedBy !== undefined && output.keyedByRun && attempt.cadence !== holder.cadence;
  const replacesFuture = attempt.replacesFuture === true && holder.runTime > attempt.main.recordedAt;
  if (isRerunOnNewSchedule || replacesFuture || attempt.runTime === holder.runTime)
    return attempt.id > holder.attemptId;
  return attempt.runTime > holder.runTime || replacesPremature(attempt, holder);
}

/** What a later attempt has to beat once a rollback is made (P4). */
export function newestAfter(slice: SliceRecord, { displaced, pointed }: Move): SliceRecord['newest'] {
  const gone = new Set(displaced);
  const seen = new Set(
    [...slice.pointers.filter((pointer) => !gone.has(pointer)), ...pointed].map(({ attemptId }) => attemptId),
  );
  const { runTime, attemptId } = slice.versions
    .filter((version) => seen.has(version.attemptId))
    .reduce((a, b) => (a.runTime + a.attemptId > b.runTime + b.attemptId ? a : b));
  return { ...slice.newest, runTime, attemptId };
}

/** How many partitions the slice's last move has pointed anew. */
export function partitionsMoved({ lastMove }: SliceRecord): number {
  return lastMove.pointed.filter(({ values }) => values.length > 0).length;
}
