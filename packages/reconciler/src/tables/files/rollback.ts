import { UserError } from '@runyard/core';
import { latestOf } from '../../ids.ts';
import type { Intent, Manifest, Move, Placed, Slice, TableSchema, Version } from '../../ledger/documents/index.ts';
import type { LedgerReader } from '../../ledger/reader.ts';
import type { Rollback, SliceState } from '../kind.ts';
import { afterMove, newestAfter } from '../moves.ts';
import { describeSlice, keyOf } from '../slices.ts';
import { isWholeTable } from './pointers.ts';
import { misfits } from './schema.ts';

type History = Pick<LedgerReader, 'manifest' | 'move'>;
type Within = Rollback['within'];
type Repointing = Pick<Move, 'displaced' | 'pointed'>;

/** Points some of a slice's partitions back at earlier folders. It copies nothing. */
export async function rollBack(history: History, before: SliceState, rollback: Rollback): Promise<Intent> {
  const { slice } = before;
  const { stamp, requestedBy, barredThrough } = rollback;
  const { displaced, pointed } = await repointing(history, slice, rollback);
  const ids = [...new Set(pointed.map(({ attemptId }) => attemptId))].sort();
  const targets = ids.map((id) => retained(slice, id));
  const { attemptId, jobId, runTime } = targets.reduce((_, later) => later);
  const move: Move = {
    ...stamp,
    kind: 'rollback',
    table: slice.table,
    slice: slice.name,
    attemptId,
    jobId,
    runTime,
    requestedBy,
    displaced,
    pointed: pointed.map((pointer) => ({ ...pointer, barredThrough })),
  };
  const change = { move, fixed: slice.fixed, newest: newestAfter(slice, move) };
  const schema = await schemaFor(history, before.schema, afterMove(slice, change, stamp.at), targets);
  return { ...change, schema, adopt: false };
}

async function repointing(history: History, slice: Slice, { within, to }: Rollback): Promise<Repointing> {
  if (to !== undefined) {
    const target = retained(slice, to);
    if (target.recoveredBy === undefined) return planReturn(slice, target, await manifestOf(history, target), within);
    throw new UserError(`The attempt ${to} is known only from its marks, which do not say all that it wrote.`, {
      hint: 'A `rollback` without `--to` can still go back to it, one publication at a time.',
    });
  }
  const current = currentVersion(slice, within);
  const dropped = lastDropped(slice, within, current);
  if (dropped.length > 0) return { displaced: [], pointed: dropped };
  if (!current) throw new UserError(`${describeSlice(slice)} has no such partition.`);
  if (current.recoveredBy !== undefined) {
    throw new UserError(
      `${describeSlice(slice)} was recovered from its marks, which do not say what readers saw before.`,
      {
        hint: 'Name an attempt that `runyard history` lists with `--to`, or run the job again.',
      },
    );
  }
  return planUndo(slice, await history.move({ table: slice.table, slice: slice.name, id: current.moveId }), within);
}

/** What the latest drop there took, unless something was published since. Expiry counts only where nothing is left. */
function lastDropped(slice: Slice, within: Within, current: Version | undefined): Placed[] {
  const dropped = slice.gone.filter(
    ({ values, gone }) => within(values) && (gone?.why === 'dropped' || (gone?.why === 'expired' && !current)),
  );
  const latest = latestOf(dropped.map(({ gone }) => gone?.moveId)) ?? '';
  return latest > (current?.moveId ?? '') ? dropped.filter(({ gone }) => gone?.moveId === latest) : [];
}

/** The latest publication that readers see in those partitions. */
function currentVersion(slice: Slice, within: Within): Version | undefined {
  const seen = new Set(slice.pointers.filter(({ values }) => within(values)).map(({ attemptId }) => attemptId));
  const isDropped = slice.gone.some(({ values, gone }) => within(values) && gone?.why !== 'replaced');
  // After an empty publication nothing points anywhere.
  return slice.versions.findLast(({ attemptId }) =>
    seen.size > 0 ? seen.has(attemptId) : attemptId === slice.newest.attemptId && !isDropped,
  );
}

/** Puts back what a publication displaced, except where a later one has taken over since. */
function planUndo(slice: Slice, publication: Move, within: Within): Repointing {
  const displaced = slice.pointers.filter(
    ({ attemptId, values }) => attemptId === publication.attemptId && within(values),
  );
  const others = slice.pointers.filter(({ attemptId }) => attemptId !== publication.attemptId);
  const staying = new Set([...others, ...slice.gone.filter(({ gone }) => gone?.why !== 'replaced')].map(keyOf));
  const pointed = publication.displaced.filter(
    (pointer) => within(pointer.values) && !staying.has(keyOf(pointer)) && pointer.attemptId !== publication.attemptId,
  );
  if (pointed.length === 0) throw new UserError(`${describeSlice(slice)} has no earlier data to go back to.`);
  return { displaced, pointed };
}

/** Points at what one attempt wrote, as if it were published again. */
function planReturn(slice: Slice, target: Version, manifest: Manifest, within: Within): Repointing {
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
function retained(slice: Slice, attemptId: string): Version {
  const version = slice.versions.find((candidate) => candidate.attemptId === attemptId);
  if (version && !version.collecting) return version;
  const data = `The earlier data of ${describeSlice(slice)}, from the attempt ${attemptId},`;
  throw new UserError(`${data} has been deleted by \`gc\`.`, { hint: 'Run the job again for that run time.' });
}

/** A table that is wholly one version again gets that version's columns back. Otherwise the old data has to fit. */
async function schemaFor(
  history: History,
  schema: TableSchema,
  slice: Slice,
  targets: readonly Version[],
): Promise<TableSchema> {
  for (const target of targets) {
    const { attemptId, commit } = target;
    const { shape } = await manifestOf(history, target);
    if (isWholeTable(slice, attemptId)) return { ...schema, shape, attemptId, commit, retiredColumns: [] };
    const unfit = misfits(shape, schema.shape);
    if (unfit.length > 0) {
      throw new UserError(`The data of the attempt ${attemptId} no longer fits ${slice.table}: ${unfit.join('; ')}.`);
    }
  }
  return schema;
}

function manifestOf(history: History, { attemptId, recoveredBy = attemptId, output }: Version): Promise<Manifest> {
  return history.manifest(recoveredBy, output);
}
