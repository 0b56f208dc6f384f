import { outputOf, type TableName } from '@runyard/catalog';
import { addMs } from '@runyard/core';
import { openAttempts } from '../attempts/open-attempt.ts';
import { LedgerConflict } from '../ledger/document-io.ts';
import type { JobRecord, SliceRecord } from '../ledger/documents/index.ts';
import { inParallel } from '../passes/parallel.ts';
import type { Session } from '../passes/session.ts';
import { expiredVersions } from './plan.ts';

/** Deletes the files of recorded attempts that nothing refers to any more (P6). */
export class Collector {
  /** The tables that retain a version of each, by id. */
  private readonly tablesOfJob = new Map<string, Set<TableName>>();
  private readonly tablesOfAttempt = new Map<string, Set<TableName>>();

  private constructor(
    private readonly session: Session,
    private readonly dryRun: boolean,
    readonly slices: ReadonlyMap<TableName, SliceRecord[]>,
    /** Every `<folder>/<subfolder>` in a location that a table or an open attempt refers to. `<table>/<attempt id>` is one. */
    private readonly referenced: ReadonlySet<string>,
  ) {
    for (const { table, versions } of [...slices.values()].flat()) {
      for (const { jobId, attemptId } of versions) {
        this.tablesOfJob.set(jobId, (this.tablesOfJob.get(jobId) ?? new Set()).add(table));
        this.tablesOfAttempt.set(attemptId, (this.tablesOfAttempt.get(attemptId) ?? new Set()).add(table));
      }
    }
  }

  /** Reads all that could refer to data. Any failure stops `gc`: a partial picture would make live data look unused. */
  static async survey(session: Session, dryRun: boolean): Promise<Collector> {
    const { ledger, ports } = session;
    for (const location of ledger.records.unreadable.keys()) ledger.requireReadable(location);
    const referenced = new Set<string>();
    const refer = ({ location }: { location: string }): void => {
      for (const pair of folderPairs(location)) referenced.add(pair);
    };
    for (const { attempt } of openAttempts(session)) [...attempt.pins, ...attempt.outputs].forEach(refer);

    const slices = new Map<TableName, SliceRecord[]>();
    await inParallel(ledger.records.tables.keys(), async (table) => {
      slices.set(table, await ledger.slices(table));
      // Someone may have pointed it at an old version by hand, or a move may not have reached it yet.
      const live = await ports.tables.getTable(table);
      if (live) refer(live);
      if (live?.partitionKeys.length) (await ports.tables.listPartitions(table)).forEach(refer);
    });
    return new Collector(session, dryRun, slices, referenced);
  }

  async collectVersions(seen: SliceRecord): Promise<void> {
    const { table, name } = seen;
    const { ledger, catalog } = this.session;
    // Until the move is through, it is not known when readers left what it displaces.
    if (ledger.table(table)?.pending?.slice === name) return;
    const expired = expiredVersions(seen, outputOf(catalog, table)?.output.retain, this.session.now()).filter(
      ({ attemptId, location }) => this.mayDelete(attemptId, location),
    );
    if (expired.length === 0) return;
    const ids = new Set(expired.map(({ attemptId }) => attemptId));
    const rewrite = async (change: (versions: SliceRecord['versions']) => SliceRecord['versions']): Promise<void> => {
      const stored = this.dryRun ? undefined : await ledger.slice(table, name);
      if (!stored) return;
      if (stored.value.lastMove.id !== seen.lastMove.id) throw new LedgerConflict(ledger.layout.slice(table, name));
      await ledger.saveSlice({ ...stored.value, versions: change(stored.value.versions) }, stored.version);
    };
    // Marked first, so that no rollback can point at a version that is half deleted.
    await rewrite((versions) =>
      versions.map((version) => (ids.has(version.attemptId) ? { ...version, collecting: true } : version)),
    );
    for (const { attemptId, location } of expired)
      await this.delete(table, attemptId, location, 'it is past its retention');
    await rewrite((versions) => versions.filter(({ attemptId }) => !ids.has(attemptId)));
  }

  /** What never became a version: the outputs of attempts that did not publish, and those that lost to newer data. */
  async collectUnpublished({ id: jobId }: JobRecord): Promise<void> {
    const { ledger, catalog } = this.session;
    const collected = await ledger.collected(jobId);
    const tableCount = this.tablesOfJob.get(jobId)?.size ?? 0;
    for (const entry of await ledger.attempts(jobId)) {
      const retaining = this.tablesOfAttempt.get(entry.id) ?? new Set();
      // Spares reading the whole history: with one table, or a version in each, no output of it has lost.
      const isPublishedWhole = entry.outcome === 'published' && (tableCount === 1 || retaining.size >= tableCount);
      if (isPublishedWhole || collected.has(entry.id)) continue;
      const { id, outputs, endedAt } = await ledger.attempt(entry);
      const expired = outputs.filter(({ table, location, retain }) => {
        const { forMs } = outputOf(catalog, table)?.output.retain ?? retain;
        const isPast = addMs(endedAt, forMs) <= this.session.now();
        return isPast && !retaining.has(table) && this.mayDelete(id, location);
      });
      const reason = entry.outcome === 'published' ? 'it lost to newer data' : `its attempt ended ${entry.outcome}`;
      for (const { table, location } of expired) await this.delete(table, id, location, reason);
      if (expired.length === outputs.length && !this.dryRun) await ledger.addCollected(jobId, id);
    }
  }

  private mayDelete(attemptId: string, location: string): boolean {
    const isOneAttempt =
      location.startsWith(this.session.catalog.environment.warehouse) && location.endsWith(`/${attemptId}/`);
    const folder = location.split('/').slice(-3, -1).join('/');
    return isOneAttempt && !this.referenced.has(folder);
  }

  private async delete(table: TableName, attemptId: string, location: string, reason: string): Promise<void> {
    const { store } = this.session.ports;
    const objects = await store.list(location);
    if (objects.length === 0) return;
    if (!this.dryRun) await store.remove(objects.map((object) => object.location));
    const bytes = objects.reduce((sum, { size }) => sum + size, 0);
    this.session.did({ kind: 'delete-data', table, attemptId, location, files: objects.length, bytes, reason });
  }
}

/** By these a location is known however its bucket is spelled, and whatever lies below it. */
function folderPairs(location: string): string[] {
  const folders = location.split(/\/+/);
  return folders.slice(1).map((folder, at) => `${folders[at] ?? ''}/${folder}`);
}
