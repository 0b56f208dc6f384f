import type { Move, Pointer, Slice, TableRecord, Version } from '../../ledger/documents/index.ts';
import { briefly } from '../../ledger/pages/entries.ts';
import type { Placement, Publication } from '../kind.ts';
import { afterMove, beats } from '../moves.ts';
import { isCutShort } from '../recovery.ts';
import { keyOf, sliceNameOf } from '../slices.ts';
import { isWholeTable } from './pointers.ts';
import { nextSchema } from './schema.ts';

export function planPublication(
  { slice, record }: { slice?: Slice; record?: TableRecord },
  publication: Publication,
): Placement {
  const { attempt, output, manifest, stamp } = publication;
  const own = slice?.versions.find(({ attemptId }) => attemptId === attempt.id);
  // What is known only from its marks may be half a publication, so it is made once more.
  if (own && (own.recoveredBy === undefined || own.held === 0)) return { kind: 'past' };
  const { missed } = record?.recovered ?? {};
  const isReached = missed && (attempt.runTime <= missed.runTime || sliceNameOf(output) === missed.slice);
  // What was replacing its whole slice when the ledger was lost had no drop in its way.
  const isHalfway = own && slice && output.replace === 'all' && isCutShort(slice, record?.sequence ?? 0);
  if (isReached && attempt.id <= missed.barredThrough && !isHalfway) {
    const message = `Partitions of ${output.table} were dropped after this attempt began, and the ledger has lost which.`;
    return own ? { kind: 'past' } : { kind: 'superseded', message };
  }
  const repointing = repoint(slice, publication);
  if ('message' in repointing) return own ? { kind: 'past' } : repointing;

  const { id: attemptId, commit, runTime, cadence, requestedBy } = attempt;
  const { jobId } = publication;
  const names = { table: output.table, slice: sliceNameOf(output), attemptId, jobId };
  const change = {
    move: { ...stamp, kind: 'publish' as const, ...names, runTime, requestedBy, ...repointing },
    fixed: output.fixed.map(({ value }) => value),
    newest: slice && !beats(attempt, output, slice.newest) ? slice.newest : { runTime, attemptId, cadence },
    version: versionFor(publication),
  };
  const incoming = { shape: manifest.shape, description: output.description, attemptId, commit };
  const schema = nextSchema(record?.schema, incoming, isWholeTable(afterMove(slice, change, stamp.at), attemptId));
  return { kind: 'move', intent: { ...change, schema, adopt: output.adopt } };
}

/** The pointers that this attempt's output takes, or why readers keep what they have (P4). */
function repoint(
  slice: Slice | undefined,
  { attempt, output, manifest }: Publication,
): Pick<Move, 'displaced' | 'pointed'> | Extract<Placement, { kind: 'superseded' }> {
  const { id: attemptId } = attempt;
  const before = [...(slice?.pointers ?? []), ...(slice?.gone ?? [])];
  const holders = new Map(before.map((pointer) => [keyOf(pointer), pointer]));
  // A bar is handed on, for an attempt that a restored ledger still has open.
  const written = manifest.partitions.map((partition): Pointer => ({
    ...partition,
    attemptId,
    barredThrough: holders.get(keyOf(partition))?.barredThrough,
  }));
  if (!slice) return { displaced: [], pointed: written };

  const isBarred = ({ barredThrough }: Pointer): boolean => barredThrough !== undefined && attemptId <= barredThrough;
  if (output.replace === 'written') {
    // Each partition goes to whoever is newest there, so that a backfill can still fill in its own.
    const pointed = written.filter((pointer) => {
      const holder = holders.get(keyOf(pointer));
      if (!holder || isBarred(holder)) return !holder;
      return (
        holder.gone !== undefined ||
        beats(attempt, output, { ...slice.newest, attemptId: holder.attemptId, runTime: holder.source.runTime })
      );
    });
    const displaced = pointed.flatMap((pointer) => holders.get(keyOf(pointer)) ?? []).filter(({ gone }) => !gone);
    if (pointed.length > 0 || written.length === 0) return { displaced, pointed };
  } else if (beats(attempt, output, slice.newest) && !before.some(isBarred)) {
    return { displaced: slice.pointers, pointed: written };
  }
  const bar = before.find(isBarred);
  const { table } = output;
  const by = slice.newest.runTime;
  if (!bar) return { kind: 'superseded', message: `${table} already has newer data, from the run time ${by}.`, by };
  const what =
    bar.gone && bar.gone.why !== 'replaced' ? `A partition of ${table} was dropped` : `${table} was rolled back`;
  return { kind: 'superseded', message: `${what} after this attempt began.` };
}

function versionFor({ jobId, attempt, output, manifest: { partitions }, stamp }: Publication): Version {
  return {
    kind: 'files',
    attemptId: attempt.id,
    jobId,
    output: output.name,
    location: output.location,
    commit: attempt.commit,
    runTime: attempt.runTime,
    cadence: attempt.cadence,
    partitions: partitions.length,
    rows: partitions.reduce((sum, { rows }) => sum + rows, 0),
    held: 0,
    ...briefly(attempt.pins),
    replace: output.replace,
    retain: output.retain,
    publishedAt: stamp.at,
    moveId: stamp.id,
  };
}
