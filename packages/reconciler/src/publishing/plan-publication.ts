import type { Instant } from '@runyard/core';
import type {
  Attempt,
  AttemptOutput,
  Manifest,
  Move,
  Pointer,
  SliceRecord,
  Version,
} from '../ledger/documents/index.ts';
import { keyOf, sliceNameOf, versionOf } from './slices.ts';

export interface Publication {
  jobId: string;
  attempt: Attempt;
  output: AttemptOutput;
  manifest: Manifest;
  moveId: string;
  now: Instant;
}

/** The slice with this attempt's output in it, or why readers keep what they have (P4). */
export function planPublication(
  slice: SliceRecord | undefined,
  { jobId, attempt, output, manifest, moveId, now }: Publication,
): { kind: 'move'; slice: SliceRecord } | { kind: 'superseded'; message: string } {
  const { id: attemptId, runTime } = attempt;
  const before = slice?.pointers ?? [];
  const written = manifest.partitions.map((partition): Pointer => ({ ...partition, attemptId }));
  const isBarred = ({ barredThrough }: Pointer): boolean => barredThrough !== undefined && attemptId <= barredThrough;
  const isNewest = !slice || beats(attempt, output, slice.newest);

  let pointed = written;
  let displaced = before;
  let loses = !isNewest || before.some(isBarred);
  if (slice && output.replace === 'written') {
    // Each partition goes to whoever is newest there, so that a backfill can still fill in its own.
    const held = new Map(before.map((pointer) => [keyOf(pointer), pointer]));
    pointed = written.filter((pointer) => {
      const holder = held.get(keyOf(pointer));
      if (!holder) return true;
      return !isBarred(holder) && beats(attempt, output, { ...slice.newest, ...versionOf(slice, holder.attemptId) });
    });
    displaced = pointed.flatMap((pointer) => held.get(keyOf(pointer)) ?? []);
    loses = pointed.length === 0 && written.length > 0;
  }
  if (slice && loses) {
    const message = before.some(isBarred)
      ? `${output.table} was rolled back after this attempt began.`
      : `${output.table} already has newer data, from the run time ${slice.newest.runTime}.`;
    return { kind: 'superseded', message };
  }

  const version: Version = {
    attemptId,
    jobId,
    output: output.name,
    runTime,
    commit: attempt.commit,
    location: output.location,
    rows: written.reduce((rows, pointer) => rows + pointer.rows, 0),
    pins: attempt.pins,
    replace: output.replace,
    retain: output.retain,
    publishedAt: now,
    moveId,
  };
  const [table, name] = [output.table, sliceNameOf(output)];
  const move: Move = {
    id: moveId,
    at: now,
    kind: 'publish',
    table,
    slice: name,
    attemptId,
    jobId,
    runTime,
    displaced,
    pointed,
  };
  const next = {
    table,
    name,
    fixed: output.fixed.map(({ value }) => value),
    pointers: before,
    versions: [...(slice?.versions ?? []), version],
    newest: slice && !isNewest ? slice.newest : { runTime, attemptId, cadence: attempt.cadence },
  };
  return { kind: 'move', slice: afterMove(next, { ...move, requestedBy: attempt.requestedBy }) };
}

/** Moves the pointers, and starts the retention clock of each version that they leave. */
export function afterMove(slice: Omit<SliceRecord, 'lastMove'>, move: Move): SliceRecord {
  const gone = new Set(move.displaced.map(keyOf));
  const pointers = [...slice.pointers.filter((pointer) => !gone.has(keyOf(pointer))), ...move.pointed];
  const live = new Set([slice.newest.attemptId, ...pointers.map(({ attemptId }) => attemptId)]);
  const versions = slice.versions.map((version) => ({
    ...version,
    replacedAt: live.has(version.attemptId) ? undefined : (version.replacedAt ?? move.at),
  }));
  return { ...slice, pointers, versions, lastMove: move };
}

function beats(attempt: Attempt, output: AttemptOutput, holder: SliceRecord['newest']): boolean {
  // After a schedule moves from 05:50 to 05:40, a rerun of last week has the earlier run time and the same partition.
  const isRerunOnNewSchedule =
    attempt.requestedBy !== undefined && output.keyedByRun && attempt.cadence !== holder.cadence;
  if (isRerunOnNewSchedule || attempt.runTime === holder.runTime) return attempt.id > holder.attemptId;
  return attempt.runTime > holder.runTime;
}
