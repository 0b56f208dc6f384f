import { addMs, type Instant } from '@runyard/core';
import type { SliceRecord, Version } from '../ledger/documents/index.ts';

/**
 * The replaced versions of a slice that are past both limits of their retention. What readers see counts as the
 * first version, and the time runs from the replacement, since that is when the last query on it began.
 */
export function expiredVersions(slice: SliceRecord, retain: Version['retain'] | undefined, now: Instant): Version[] {
  const replaced = slice.versions
    .flatMap((version) => (version.replacedAt === undefined ? [] : [{ version, at: version.replacedAt }]))
    .reverse()
    .sort((a, b) => b.at.localeCompare(a.at));
  return replaced.flatMap(({ version, at }, index) => {
    const { versions, forMs } = retain ?? version.retain;
    const isExpired = index + 1 >= versions && addMs(at, forMs) <= now;
    return version.collecting || isExpired ? [version] : [];
  });
}
