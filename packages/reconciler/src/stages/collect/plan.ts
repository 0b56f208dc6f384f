import type { TableName } from '@runyard/catalog';
import { addMs, type Instant } from '@runyard/core';
import type { ClosedAttempt, KindName, SliceRecord, Version } from '../../ledger/documents/index.ts';
import type { AttemptEntry } from '../../ledger/layout.ts';
import type { StagedData } from '../../tables/kind.ts';
import { kindNameOf, TABLE_KINDS } from '../../tables/kinds.ts';
import type { References } from '../../tables/references.ts';
import { expiredVersions } from '../../tables/retention.ts';
import { policyOf, type PolicySources } from '../deploy/plan-policies.ts';

export interface Garbage extends StagedData {
  kind: KindName;
  table: TableName;
  reason: string;
}

/** All that was seen of the data, and what may be deleted by it. */
export class Survey {
  /** The tables that retain a version of each, by id. */
  private readonly tablesOfJob = new Map<string, Set<TableName>>();
  private readonly tablesOfAttempt = new Map<string, Set<TableName>>();

  constructor(
    private readonly deployed: PolicySources,
    readonly slices: readonly SliceRecord[],
    private readonly references: References,
    private readonly now: Instant,
  ) {
    for (const { table, versions } of slices) {
      for (const { jobId, attemptId } of versions) {
        this.tablesOfJob.set(jobId, (this.tablesOfJob.get(jobId) ?? new Set()).add(table));
        this.tablesOfAttempt.set(attemptId, (this.tablesOfAttempt.get(attemptId) ?? new Set()).add(table));
      }
    }
  }

  expiredIn(slice: SliceRecord): Garbage[] {
    const { table } = slice;
    const versions = slice.versions.map((each) => ({ ...each, retain: this.retentionOf(table, each.retain) }));
    return expiredVersions({ ...slice, versions }, undefined, this.now)
      .map(({ kind, attemptId, location }) => ({
        kind,
        table,
        attemptId,
        location,
        reason: 'it is past its retention',
      }))
      .filter((data) => this.isGarbage(data));
  }

  /** Spares reading the whole history: with one table, or a version in each, no output of the attempt has lost. */
  isPublishedWhole(jobId: string, { id, outcome }: AttemptEntry): boolean {
    const tables = this.tablesOfJob.get(jobId)?.size ?? 0;
    return outcome === 'published' && (tables === 1 || (this.tablesOfAttempt.get(id)?.size ?? 0) >= tables);
  }

  /** What never became a version: the outputs of an attempt that did not publish, and those that lost to newer data. */
  leftBy({ id: attemptId, outputs, endedAt, ending: { outcome } }: ClosedAttempt): Garbage[] {
    const reason = outcome === 'published' ? 'it lost to newer data' : `its attempt ended ${outcome}`;
    return outputs
      .filter(({ table, retain }) => addMs(endedAt, this.retentionOf(table, retain).forMs) <= this.now)
      .filter(({ table }) => !this.tablesOfAttempt.get(attemptId)?.has(table))
      .map((output) => ({
        kind: kindNameOf(output),
        table: output.table,
        attemptId,
        location: output.location,
        reason,
      }))
      .filter((data) => this.isGarbage(data));
  }

  private retentionOf(table: TableName, recorded: Version['retain']): Version['retain'] {
    return policyOf(this.deployed, table, recorded).retain;
  }

  private isGarbage(data: Garbage): boolean {
    return TABLE_KINDS[data.kind].isGarbage(data, this.deployed.catalog.environment.warehouse, this.references);
  }
}
