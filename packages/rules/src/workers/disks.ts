import { STANDARD_DISK_GB } from '@runyard/emr';

const SHUFFLE_OPTIMIZED_MAX_GB = 2000;

/** What is wrong with a disk's size. `otherKind` is how the user would ask for a shuffle-optimized one. */
export function diskProblem(
  disk: { diskGb: number; shuffleOptimized: boolean },
  otherKind: string,
): string | undefined {
  const { diskGb, shuffleOptimized } = disk;
  const { min, max } = STANDARD_DISK_GB;
  if (diskGb < min) return `a disk has at least ${min} GB, which are free: use ${min}g.`;
  if (diskGb > SHUFFLE_OPTIMIZED_MAX_GB) {
    return `no disk has more than ${SHUFFLE_OPTIMIZED_MAX_GB} GB, and a standard one ${max}: spread the work over more executors.`;
  }
  if (diskGb <= max || shuffleOptimized) return undefined;
  return `a standard disk has at most ${max} GB: use ${max}g, or ${otherKind} for up to ${SHUFFLE_OPTIMIZED_MAX_GB} GB.`;
}
