import { UserError } from '@runyard/core';
import type { Manifest, Move, SliceRecord, TableSchema, Version } from '../../ledger/documents/index.ts';
import type { LedgerReader } from '../../ledger/reader.ts';
import type { SliceState, Rollback } from '../kind.ts';
import { afterMove, newestAfter } from '../moves.ts';
import { describeSlice, keyOf } from '../slices.ts';
import { isWholeTable } from './pointers.ts';
import { misfits } from './schema.ts';

type History = Pick<LedgerReader, 'manifest' | 'move'>;
type Within = Rollback['within'];
type Repointing = Pick<Move, 'displaced' | 'pointed'>;

/** Points some of a slice's partitions back at earlier folders. It copies nothing. */
export async function rollBack(history: History, before: SliceState, rollback: Rollback): Promise<SliceState> {
  const { stamp, requestedBy, barredThrough } = rollback;
  const { displaced, pointed } = await repointing(history, before.slice, rollback);
  const ids = [...new Set(pointed.map(({ attemptId }) => attemptId))].sort();
  const targets = ids.map((id) => retained(before.slice, id));
  const { attemptId, jobId, runTime } = targets.reduce((_, later) => later);
  const move: Move = {
    ...stamp,
    kind: 'rollback',
    table: before.slice.table,
    slice: before.slice.name,
    attemptId,
    jobId,
    runTime,
    requestedBy,
    displaced,
    pointed: pointed.map((pointer) => ({ ...pointer, barredThrough })),
  };
  const slice = afterMove({ ...before.slice, newest: newestAfter(before.slice, move) }, move);
  return { slice, schema: await schemaFor(history, before.schema, slice, targets) };
}

async function repointing(history: History, slice: SliceRecord, { within, to }: Rollback): Promise<Repointing> {
  if (to !== undefined) {
    const target = retained(slice, to);
    return planReturn(slice, target, await history.manifest(to, target.output), within);
  }
  const current = currentVersion(slice, within);
  if (!current) throw new UserError(`${describeSlice(slice)} has no such partition.`);
  return planUndo(slice, await history.move({ table: slice.table, slice: slice.name, id: current.moveId }), within);
}

/** The latest publication that readers see in those partitions. */
function currentVersion(slice: SliceRecord, within: Within): Version | undefined {
  const seen = new Set(slice.pointers.filter(({ values }) => within(values)).map(({ attemptId }) => attemptId));
  // After an empty publication nothing points anywhere.
  return slice.versions.findLast(({ attemptId }) =>
    seen.size > 0 ? seen.has(attemptId) : attemptId === slice.newest.attemptId,
  );
}

/** Puts back what a publication displaced, except where a later one has taken over since. */
function planUndo(slice: SliceRecord, publication: Move, within: Within): Repointing {
  const displaced = slice.pointers.filter(
    ({ attemptId, values }) => attemptId === publication.attemptId && within(values),
  );
  const staying = new Set(slice.pointers.filter(({ attemptId }) => attemptId !== publication.attemptId).map(keyOf));
  const pointed = publication.displaced.filter((pointer) => within(pointer.values) && !staying.has(keyOf(pointer)));
  if (pointed.length === 0) throw new UserError(`${describeSlice(slice)} has no earlier data to go back to.`);
  return { displaced, pointed };
}

/** Points at what one attempt wrote, as if it were published again. */
function planReturn(slice: SliceRecord, target: Version, manifest: Manifest, within: Within): Repointing {
  const pointed = manifest.partitions
    .filter(({ values }) => within(values))
    .map((partition) => ({ ...partition, attemptId: target.attemptId }));
  if (pointed.length === 0) throw new UserError(`The attempt ${target.attemptId} wrote nothing there.`);
  const written = new Set(pointed.map(keyOf));
  const displaced = slice.pointers.filter(
    (pointer) => within(pointer.values) && (target.replace === 'all' || written.has(keyOf(pointer))),
  );
  return { displaced, pointed };
}

/** The version, unless its files are gone or going. */
function retained(slice: SliceRecord, attemptId: string): Version {
  const version = slice.versions.find((candidate) => candidate.attemptId === attemptId);
  if (version && !version.collecting) return version;
  const data = `The earlier data of ${describeSlice(slice)}, from the attempt ${attemptId},`;
  throw new UserError(`${data} has been deleted by \`gc\`.`, { hint: 'Run the job again for that run time.' });
}

/** A table that is wholly one version again gets that version's columns back. Otherwise the old data has to fit. */
async function schemaFor(
  history: History,
  schema: TableSchema,
  slice: SliceRecord,
  targets: readonly Version[],
): Promise<TableSchema> {
  for (const { attemptId, output, commit } of targets) {
    const { shape } = await history.manifest(attemptId, output);
    if (isWholeTable(slice, attemptId)) return { ...schema, shape, attemptId, commit, retiredColumns: [] };
    const unfit = misfits(shape, schema.shape);
    if (unfit.length > 0) {
      throw new UserError(`The data of the attempt ${attemptId} no longer fits ${slice.table}: ${unfit.join('; ')}.`);
    }
  }
  return schema;
}
