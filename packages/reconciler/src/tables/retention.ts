import { type Instant, msBetween } from '@runyard/core';
import type { Slice, Version } from '../ledger/documents/index.ts';
import { isGone } from '../ledger/pages/entries.ts';

/**
 * The replaced versions of a slice that are past both limits of their retention. What readers see counts as the
 * first version, and the time runs from the replacement, since that is when the last query on it began. A slice that
 * was dropped keeps none by number, once the drop can no longer be undone.
 */
export function expiredVersions(
  slice: Slice,
  retentionOf: (version: Version) => Version['retain'],
  now: Instant,
): Version[] {
  const replaced = slice.versions
    .flatMap((version) => (version.replacedAt === undefined ? [] : [{ version, at: version.replacedAt }]))
    .reverse()
    .sort((a, b) => b.at.localeCompare(a.at));
  const dropped = new Set(slice.gone.flatMap(({ attemptId, gone }) => (gone?.why === 'replaced' ? [] : attemptId)));
  return replaced.flatMap(({ version, at }, index) => {
    const { versions, forMs } = retentionOf(version);
    const isGoneForGood = isGone(slice) && msBetween(replaced[0]?.at ?? at, now) >= forMs;
    const isSurplus = index + 1 >= versions || isGoneForGood || dropped.has(version.attemptId);
    return version.collecting || (isSurplus && msBetween(at, now) >= forMs) ? [version] : [];
  });
}
