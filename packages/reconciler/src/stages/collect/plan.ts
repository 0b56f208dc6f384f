// What `gc` would delete if nothing referred to it.
import type { TableName } from '@runyard/catalog';
import { addMs, groupBy, type Instant } from '@runyard/core';
import type { ClosedAttempt, KindName, Placed, Slice, Version } from '../../ledger/documents/index.ts';
import type { StagedData } from '../../tables/kind.ts';
import { kindNameOf, TABLE_KINDS } from '../../tables/kinds.ts';
import type { References } from '../../tables/references.ts';
import { expiredVersions } from '../../tables/retention.ts';
import { isWhole } from '../../tables/slices.ts';
import { retentionOf, type PolicySources } from '../deploy/plan-policies.ts';

export interface Garbage extends StagedData {
  kind: KindName;
  table: TableName;
  reason: string;
  /** Set for a version that readers still see in part: which of its folders go. */
  takes?: (path: string) => boolean;
}

/** How long data is kept. With `isNow`, not at all. */
export interface Terms {
  deployed: PolicySources;
  now: Instant;
  isNow: boolean;
}

export function garbageIn(slice: Slice, terms: Terms): Garbage[] {
  const { table } = slice;
  const retainOf = ({ retain }: Version): Version['retain'] => retentionFor(terms, table, retain);
  const reason = terms.isNow ? 'readers do not see it' : 'it is past its retention';
  const garbageOf = ({ kind, attemptId, location }: Version): Garbage => ({ kind, table, attemptId, location, reason });
  const whole = expiredVersions(slice, retainOf, terms.now).map(garbageOf);

  const [seen, gone] = [slice.pointers, slice.gone].map((pointers) => groupBy(pointers, ({ attemptId }) => attemptId));
  const partial = slice.versions.flatMap((version): Garbage[] => {
    const own = seen?.get(version.attemptId) ?? [];
    if (version.replacedAt !== undefined || own.length === 0 || isWhole(version, own)) return [];
    const kept = new Set(['', ...own.map(({ path }) => path)]);
    if (terms.isNow) return [{ ...garbageOf(version), takes: (path) => !kept.has(path) }];
    const isOver = ({ gone }: Placed): boolean =>
      gone !== undefined &&
      gone.why !== 'replaced' &&
      !gone.collected &&
      addMs(gone.at, retainOf(version).forMs) <= terms.now;
    const dropped = new Set(
      gone
        ?.get(version.attemptId)
        ?.filter(isOver)
        .map(({ path }) => path),
    );
    return dropped.size === 0 ? [] : [{ ...garbageOf(version), takes: (path) => dropped.has(path) }];
  });
  return [...whole, ...partial];
}

/** What never became a version: the outputs of an attempt that did not publish, and those that lost to newer data. */
export function leftBy(
  { id: attemptId, outputs, endedAt, ending: { outcome } }: ClosedAttempt,
  isVersion: (table: TableName) => boolean,
  terms: Terms,
): Garbage[] {
  const reason = outcome === 'published' ? 'it lost to newer data' : `its attempt ended ${outcome}`;
  return outputs
    .filter(({ table, retain }) => terms.isNow || addMs(endedAt, retentionFor(terms, table, retain).forMs) <= terms.now)
    .filter(({ table }) => !isVersion(table))
    .map((output) => ({ kind: kindNameOf(output), table: output.table, attemptId, location: output.location, reason }));
}

/** Why it has to stay, if it does (P6). */
export function hindranceTo(garbage: Garbage, warehouse: string, references: References): string | undefined {
  if (!TABLE_KINDS[garbage.kind].isOurs(garbage, warehouse)) return 'it lies outside the warehouse';
  const { takes, location } = garbage;
  return references.into(location).find(({ path }) => !takes || path === '' || takes(path))?.holder;
}

/** The slice once this garbage is being deleted, or has been. */
export function sliceWithout(slice: Slice, garbage: readonly Garbage[], isDeleted: boolean): Slice {
  const byAttempt = new Map(garbage.map((each) => [each.attemptId, each]));
  const versions = slice.versions.flatMap((version) => {
    const own = byAttempt.get(version.attemptId);
    if (!own || own.takes) return version;
    return isDeleted ? [] : { ...version, collecting: true };
  });
  const gone = slice.gone.map((pointer) =>
    isDeleted && pointer.gone && byAttempt.get(pointer.attemptId)?.takes?.(pointer.path)
      ? { ...pointer, gone: { ...pointer.gone, collected: true } }
      : pointer,
  );
  return { ...slice, versions, gone };
}

function retentionFor({ deployed, isNow }: Terms, table: TableName, recorded: Version['retain']): Version['retain'] {
  return isNow ? { versions: 0, forMs: -Infinity } : retentionOf(deployed, table, recorded);
}
