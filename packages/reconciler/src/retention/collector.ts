import { addMs, outputOf, type TableName } from '@runyard/catalog';
import { openAttempts } from '../attempts/open-attempt.ts';
import { LedgerConflict } from '../ledger/document-io.ts';
import type { JobRecord, SliceRecord } from '../ledger/documents/index.ts';
import { inParallel, type Session } from '../passes/session.ts';
import { expiredVersions } from './plan.ts';

/** Deletes the files of recorded attempts that nothing refers to any more (P6). */
export class Collector {
  private constructor(
    private readonly session: Session,
    private readonly dryRun: boolean,
    readonly slices: ReadonlyMap<TableName, SliceRecord[]>,
    /** Every folder name in a location that a table or an open attempt refers to. An attempt's id is one. */
    private readonly referenced: ReadonlySet<string>,
  ) {}

  /** Reads all that could refer to data. Any failure stops `gc`: a partial picture would make live data look unused. */
  static async survey(session: Session, dryRun: boolean): Promise<Collector> {
    const { ledger, ports } = session;
    for (const location of ledger.records.unreadable.keys()) ledger.requireReadable(location);
    const referenced = new Set<string>();
    const refer = ({ location }: { location: string }): void => {
      for (const folder of location.split('/')) referenced.add(folder);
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

  /** What failed, cancelled and superseded attempts left behind. */
  async collectUnpublished({ id: jobId }: JobRecord): Promise<void> {
    const { ledger, catalog } = this.session;
    const collected = await ledger.collected(jobId);
    for (const entry of await ledger.attempts(jobId)) {
      if (entry.outcome === 'published' || collected.has(entry.id)) continue;
      const { id, outputs, endedAt } = await ledger.attempt(entry);
      const expired = outputs.filter(({ table, location, retain }) => {
        const { forMs } = outputOf(catalog, table)?.output.retain ?? retain;
        const isPast = addMs(endedAt, forMs) <= this.session.now();
        return isPast && this.mayDelete(id, location);
      });
      for (const { table, location } of expired)
        await this.delete(table, id, location, `its attempt ended ${entry.outcome}`);
      if (expired.length === outputs.length && !this.dryRun) await ledger.addCollected(jobId, id);
    }
  }

  private mayDelete(attemptId: string, location: string): boolean {
    const isOneAttempt =
      location.startsWith(this.session.catalog.environment.warehouse) && location.endsWith(`/${attemptId}/`);
    return isOneAttempt && !this.referenced.has(attemptId);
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
