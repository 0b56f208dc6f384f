import { UserError } from '@runyard/core';
import type { Manifest, Move, Pointer, SliceRecord, Version } from '../ledger/documents/index.ts';
import { describeSlice, keyOf } from '../publishing/slices.ts';

/** Which of a slice's partitions a rollback is about. */
export type Within = (values: readonly string[]) => boolean;

export interface Repointing {
  displaced: Pointer[];
  pointed: Pointer[];
}

/** The latest publication that readers see in those partitions. */
export function currentVersion(slice: SliceRecord, within: Within): Version | undefined {
  const seen = new Set(slice.pointers.filter(({ values }) => within(values)).map(({ attemptId }) => attemptId));
  // After an empty publication nothing points anywhere.
  return slice.versions.findLast(({ attemptId }) =>
    seen.size > 0 ? seen.has(attemptId) : attemptId === slice.newest.attemptId,
  );
}

/** Puts back what a publication displaced, except where a later one has taken over since. */
export function planUndo(slice: SliceRecord, publication: Move, within: Within): Repointing {
  const displaced = slice.pointers.filter(
    ({ attemptId, values }) => attemptId === publication.attemptId && within(values),
  );
  const staying = new Set(slice.pointers.filter(({ attemptId }) => attemptId !== publication.attemptId).map(keyOf));
  const pointed = publication.displaced.filter((pointer) => within(pointer.values) && !staying.has(keyOf(pointer)));
  if (pointed.length === 0) throw new UserError(`${describeSlice(slice)} has no earlier data to go back to.`);
  return { displaced, pointed };
}

/** Points at what one attempt wrote, as if it were published again. */
export function planReturn(slice: SliceRecord, target: Version, manifest: Manifest, within: Within): Repointing {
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
export function retained(slice: SliceRecord, attemptId: string): Version {
  const version = slice.versions.find((candidate) => candidate.attemptId === attemptId);
  if (version && !version.collecting) return version;
  const data = `The earlier data of ${describeSlice(slice)}, from the attempt ${attemptId},`;
  throw new UserError(`${data} has been deleted by \`gc\`.`, { hint: 'Run the job again for that run time.' });
}

/** What a later attempt has to beat once the move is made (P4). */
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
