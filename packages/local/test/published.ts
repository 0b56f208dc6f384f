import { readdirSync, readFileSync } from 'node:fs';
import type { Project } from '@runyard/testkit';
import { parquetReadObjects } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { FolderStore } from '../src/store/folder-store.ts';
import { FolderTables } from '../src/tables/folder-tables.ts';

/** For runs of a few seconds, Java's optimising compiler and parallel collector cost more than they give. */
export const BRIEF_SPARK = { SPARK_SUBMIT_OPTS: '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC' };

/** What a reader finds by following the local table catalog, and nothing else. */
export async function published(project: Project, name: string, home = '.runyard/') {
  const tables = new FolderTables(new FolderStore(project.path(home)), project.path(`${home}tables/`));
  const table = await tables.getTable(name);
  if (!table) throw new Error(`There is no table ${name}`);
  const partitions = await tables.listPartitions(name);
  const files = (table.partitionKeys.length > 0 ? partitions : [{ values: [], location: table.location }]).flatMap(
    ({ values, location }) =>
      readdirSync(location)
        .filter((file) => !/^[._]/.test(file))
        .map((file) => ({
          keys: Object.fromEntries(table.partitionKeys.map((key, at) => [key.name, values[at]])),
          bytes: new Uint8Array(readFileSync(location + file)),
        })),
  );
  const rows: Record<string, any>[] = [];
  for (const { keys, bytes } of table.format === 'parquet' ? files : []) {
    const read = await parquetReadObjects({ file: bytes.buffer, compressors });
    rows.push(...read.map((row) => ({ ...row, ...keys })));
  }
  const types = Object.fromEntries([...table.columns, ...table.partitionKeys].map(({ name, type }) => [name, type]));
  return { table, types, partitions, rows };
}
