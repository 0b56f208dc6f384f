import {
  PARTITION_BATCH,
  type LiveTable,
  type Partition,
  type TableDefinition,
  type Tables,
} from '@runyard/reconciler';
import { beforeEach, describe, expect, it } from 'vitest';
import { columnsOf } from '../builders/parquet.ts';

export interface TablesUnderTest {
  tables: Tables;
  /** The name of a database that does not exist yet. */
  database: string;
  /** Where tables may point, ending in `/`. */
  root: string;
}

/** What every `Tables` does. Set `comparesVersions: false` for a server that ignores an update's version. */
export function describeTables(
  name: string,
  open: () => TablesUnderTest | Promise<TablesUnderTest>,
  { comparesVersions = true } = {},
): void {
  describe(`${name}, as Tables`, { timeout: 120_000 }, () => {
    let tables: Tables;
    let database: string;
    let root: string;
    let table: TableDefinition;
    beforeEach(async () => {
      ({ tables, database, root } = await open());
      await tables.ensureDatabase(database, { 'runyard:catalog': 'sensors' });
      table = {
        name: `${database}.readings`,
        location: `${root}readings/`,
        format: 'parquet',
        columns: columnsOf({ id: 'bigint', price: 'decimal(10,2)', tags: 'map<string,array<struct<a:int>>>' }),
        partitionKeys: columnsOf({ dt: 'date', site: 'string' }),
        description: 'What the sensors said',
        parameters: { 'runyard:commit': 'first' },
      };
      expect(await tables.createTable(table)).toBe('done');
    }, 120_000);

    async function live(): Promise<LiveTable> {
      const found = await tables.getTable(table.name);
      if (found === undefined) throw new Error(`${table.name} is gone`);
      return found;
    }
    const partition = (site: string, attempt = 'one'): Partition => ({
      values: ['2026-12-01', site],
      location: `${root}readings/${attempt}/site=${encodeURIComponent(site)}/`,
      parameters: { 'runyard:attempt': attempt },
    });
    const bySite = (partitions: Partition[]) =>
      partitions.toSorted((a, b) => (String(a.values[1]) < String(b.values[1]) ? -1 : 1));
    const listed = async () => bySite(await tables.listPartitions(table.name));

    it('says of a missing table, or one in a missing database, that it is not there', async () => {
      expect(await tables.getTable(`${database}.other`)).toBeUndefined();
      expect(await tables.getTable(`${database}_missing.readings`)).toBeUndefined();
    });

    it('reads a table back as it was written', async () => {
      expect(await live()).toMatchObject({ ...table, hidesPointers: false });
    });

    it.each<Pick<TableDefinition, 'format' | 'csv'>>([
      { format: 'orc' },
      { format: 'json' },
      { format: 'csv', csv: { header: false, sep: ',' } },
      { format: 'csv', csv: { header: true, sep: '\t', quote: '"' } },
    ])('reads back the format %j', async (format) => {
      const other = { ...table, ...format, name: `${database}.other`, partitionKeys: [] };
      await tables.createTable(other);
      const found = await tables.getTable(other.name);
      expect({ format: found?.format, csv: found?.csv }).toEqual(format);
      expect(found?.partitionKeys).toEqual([]);
    });

    it('leaves a database and a table that exist as they are', async () => {
      await tables.ensureDatabase(database, {});
      expect(await tables.createTable({ ...table, location: `${root}elsewhere/` })).toBe('conflict');
      expect(await live()).toMatchObject(table);
    });

    it('updates a table, and keeps the description, parameters and partitions that the update leaves out', async () => {
      await tables.createPartitions(table, [partition('a')]);
      const before = await live();
      const columns = [...table.columns, { name: 'added', type: 'string' }];
      const changed = { ...table, location: `${root}moved/`, columns, parameters: { 'runyard:commit': 'second' } };
      await tables.updateTable({ ...table, parameters: { ...table.parameters, steward: 'data-team' } }, before);
      expect(await tables.updateTable({ ...changed, description: undefined }, await live())).toBe('done');
      expect(await live()).toMatchObject({ ...changed, parameters: { ...changed.parameters, steward: 'data-team' } });
      expect((await live()).version).not.toBe(before.version);
      expect(await listed()).toMatchObject([partition('a')]);
    });

    it.runIf(comparesVersions)('refuses an update of a table that has changed since it was read', async () => {
      const stale = await live();
      await tables.updateTable({ ...table, location: `${root}newer/` }, stale);
      expect(await tables.updateTable({ ...table, location: `${root}older/` }, stale)).toBe('conflict');
      expect((await live()).location).toBe(`${root}newer/`);
    });

    it('keeps partition values as they are', async () => {
      const odd = bySite(
        ['a/b', 'x=1 y', '100%', 'Zürich', '..', '__HIVE_DEFAULT_PARTITION__'].map((s) => partition(s)),
      );
      expect(await tables.createPartitions(table, odd)).toEqual([]);
      expect(await listed()).toMatchObject(odd);
    });

    it('gets those of the partitions asked for that exist', async () => {
      await tables.createPartitions(table, [partition('a'), partition('b')]);
      const asked = [partition('b').values, partition('c').values];
      expect(await tables.getPartitions(table.name, asked)).toMatchObject([partition('b')]);
    });

    it('creates the new partitions of a batch, and reports those that exist without moving them', async () => {
      await tables.createPartitions(table, [partition('a')]);
      const failures = await tables.createPartitions(table, [partition('a', 'two'), partition('b', 'two')]);
      expect(failures).toMatchObject([{ values: partition('a').values }]);
      expect(await listed()).toMatchObject([partition('a'), partition('b', 'two')]);
    });

    it('updates the partitions of a batch that exist, and reports the others without creating them', async () => {
      await tables.createPartitions(table, [partition('a')]);
      const failures = await tables.updatePartitions(table, [partition('b', 'two'), partition('a', 'two')]);
      expect(failures).toMatchObject([{ values: partition('b').values }]);
      expect(await listed()).toMatchObject([partition('a', 'two')]);
    });

    it('removes the partitions named, though one of them is missing', async () => {
      await tables.createPartitions(table, [partition('a'), partition('b')]);
      await tables.removePartitions(table.name, [partition('c').values, partition('a').values]);
      expect(await listed()).toMatchObject([partition('b')]);
    });

    it('takes a full batch of each kind', async () => {
      const sites = Array.from({ length: PARTITION_BATCH.get }, (_, index) => String(index).padStart(4, '0'));
      const batch = (size: number, attempt?: string) => sites.slice(0, size).map((site) => partition(site, attempt));
      const valuesOf = (size: number) => batch(size).map(({ values }) => values);
      expect(await tables.createPartitions(table, batch(PARTITION_BATCH.create))).toEqual([]);
      expect(await tables.updatePartitions(table, batch(PARTITION_BATCH.update, 'two'))).toEqual([]);
      expect(await tables.removePartitions(table.name, valuesOf(PARTITION_BATCH.remove))).toEqual([]);
      expect(bySite(await tables.getPartitions(table.name, valuesOf(PARTITION_BATCH.get)))).toMatchObject(
        batch(PARTITION_BATCH.update, 'two').slice(PARTITION_BATCH.remove),
      );
    });
  });
}
