import type { Pin, Placed, Slice } from '../../ledger/documents/index.ts';
import { isWhole, versionOf } from '../slices.ts';

export function locationOf({ source, path }: Placed): string {
  return source.location + path;
}

/** Whether this attempt's data is all that readers see in the slice's table. */
export function isWholeTable(slice: Slice, attemptId: string): boolean {
  return slice.fixed.length === 0 && versionOf(slice, attemptId).held === slice.partitions;
}

/** The attempt's folder if it holds just what readers see, so that Spark finds the keys below it; else each partition's. */
export function pin(slice: Slice): Pick<Pin, 'attemptId' | 'location'>[] {
  const version = versionOf(slice, (slice.pointers[0] ?? slice.newest).attemptId);
  const { attemptId, location, held } = version;
  return held === slice.partitions && isWhole(version, slice.pointers)
    ? [{ attemptId, location }]
    : slice.pointers.map((pointer) => ({ attemptId: pointer.attemptId, location: locationOf(pointer) }));
}
