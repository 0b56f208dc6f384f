import type { Pin, Pointer, SliceRecord } from '../../ledger/documents/index.ts';
import { versionOf } from '../slices.ts';

export function locationOf(slice: SliceRecord, { attemptId, path }: Pointer): string {
  return versionOf(slice, attemptId).location + path;
}

/** Whether this attempt's data is all that readers see in the slice's table. */
export function isWholeTable({ fixed, pointers }: SliceRecord, attemptId: string): boolean {
  return fixed.length === 0 && pointers.every((pointer) => pointer.attemptId === attemptId);
}

/** The attempt's folder if it holds just what readers see, so that Spark finds the keys below it; else each partition's. */
export function pin(slice: SliceRecord): Pick<Pin, 'attemptId' | 'location'>[] {
  const { pointers } = slice;
  const { attemptId, location, rows } = versionOf(slice, pointers[0]?.attemptId ?? slice.newest.attemptId);
  const isWhole =
    pointers.every((pointer) => pointer.attemptId === attemptId) &&
    pointers.reduce((sum, pointer) => sum + pointer.rows, 0) === rows;
  return isWhole
    ? [{ attemptId, location }]
    : pointers.map((pointer) => ({ attemptId: pointer.attemptId, location: locationOf(slice, pointer) }));
}
