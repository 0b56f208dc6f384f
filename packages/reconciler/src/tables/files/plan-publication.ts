import type { Move, Pointer, SliceRecord, TableSchema, Version } from '../../ledger/documents/index.ts';
import type { Placement, Publication } from '../kind.ts';
import { afterMove, beats } from '../moves.ts';
import { keyOf, sliceNameOf, versionOf } from '../slices.ts';
import { isWholeTable } from './pointers.ts';
import { nextSchema } from './schema.ts';

export function planPublication(
  before: { slice?: SliceRecord; schema?: TableSchema },
  publication: Publication,
): Placement {
  const { attempt, output, manifest } = publication;
  const own = before.slice?.versions.find(({ attemptId }) => attemptId === attempt.id);
  if (own && own.moveId !== before.slice?.lastMove.id) return { kind: 'past' };
  const slice = (own && before.slice) ?? withOutput(before.slice, publication);
  if (typeof slice === 'string') return { kind: 'superseded', message: slice };
  const { id: attemptId, commit } = attempt;
  const incoming = { shape: manifest.shape, description: output.description, attemptId, commit };
  return { kind: 'move', slice, schema: nextSchema(before.schema, incoming, isWholeTable(slice, attemptId)) };
}

/** The slice with this attempt's output in it, or why readers keep what they have (P4). */
function withOutput(
  slice: SliceRecord | undefined,
  { jobId, attempt, output, manifest, stamp }: Publication,
): SliceRecord | string {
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
    return before.some(isBarred)
      ? `${output.table} was rolled back after this attempt began.`
      : `${output.table} already has newer data, from the run time ${slice.newest.runTime}.`;
  }

  const version: Version = {
    kind: 'files',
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
    publishedAt: stamp.at,
    moveId: stamp.id,
  };
  const [table, name] = [output.table, sliceNameOf(output)];
  const move: Move = { ...stamp, kind: 'publish', table, slice: name, attemptId, jobId, runTime, displaced, pointed };
  const next = {
    table,
    name,
    fixed: output.fixed.map(({ value }) => value),
    pointers: before,
    versions: [...(slice?.versions ?? []), version],
    newest: slice && !isNewest ? slice.newest : { runTime, attemptId, cadence: attempt.cadence },
  };
  return afterMove(next, { ...move, requestedBy: attempt.requestedBy });
}
