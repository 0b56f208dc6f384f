import type { TableName } from '@runyard/catalog';
import {
  type LiveTable,
  type Partition,
  type PartitionFailure,
  PortError,
  type Store,
  type TableDefinition,
  type Tables,
  TableShape,
} from '@runyard/reconciler';
import * as v from 'valibot';
import { Documents } from '../store/documents.ts';

const Parameters = v.record(v.string(), v.string());

const DatabaseFile = v.object({ parameters: Parameters });

const TableFile = v.object({
  name: v.string(),
  description: v.optional(v.string()),
  location: v.string(),
  ...TableShape.entries,
  parameters: Parameters,
  version: v.number(),
});

const PartitionsFile = v.array(v.object({ values: v.array(v.string()), location: v.string(), parameters: Parameters }));

/** Stands where Glue would: `<database>/<table>/table.json`, with `partitions.json` beside it. */
export class FolderTables implements Tables {
  private readonly folder: string;
  private readonly databases: Documents<typeof DatabaseFile>;
  private readonly tables: Documents<typeof TableFile>;
  private readonly partitions: Documents<typeof PartitionsFile>;

  constructor(store: Store, folder: string) {
    this.folder = folder;
    this.databases = new Documents(store, DatabaseFile);
    this.tables = new Documents(store, TableFile);
    this.partitions = new Documents(store, PartitionsFile);
  }

  async ensureDatabase(name: string, parameters: Record<string, string>): Promise<void> {
    await this.databases.update(`${this.folder}${name}/database.json`, (known) => (known ? undefined : { parameters }));
  }

  async getTable(name: TableName): Promise<LiveTable | undefined> {
    const table = await this.tables.read(this.fileOf(name, 'table'));
    return table && { ...table, version: String(table.version), hidesPointers: false };
  }

  async createTable(table: TableDefinition): Promise<'done' | 'conflict'> {
    return (await this.tables.create(this.fileOf(table.name, 'table'), { ...table, version: 0 })) ? 'done' : 'conflict';
  }

  async updateTable(table: TableDefinition, live: LiveTable): Promise<'done' | 'conflict'> {
    const written = await this.tables.update(this.fileOf(table.name, 'table'), (current) => {
      if (!current || String(current.version) !== live.version) return undefined;
      return {
        ...table,
        description: table.description ?? current.description,
        parameters: { ...current.parameters, ...table.parameters },
        version: current.version + 1,
      };
    });
    return written ? 'done' : 'conflict';
  }

  async listPartitions(name: TableName): Promise<Partition[]> {
    return (await this.partitions.read(this.fileOf(name, 'partitions'))) ?? [];
  }

  async getPartitions(name: TableName, values: readonly string[][]): Promise<Partition[]> {
    const wanted = new Set(values.map(keyOf));
    return (await this.listPartitions(name)).filter((partition) => wanted.has(keyOf(partition.values)));
  }

  createPartitions(table: TableDefinition, batch: readonly Partition[]): Promise<PartitionFailure[]> {
    return this.change(table.name, batch, (all, partition) => {
      if (all.has(keyOf(partition.values))) return 'it exists already';
      all.set(keyOf(partition.values), partition);
      return undefined;
    });
  }

  updatePartitions(table: TableDefinition, batch: readonly Partition[]): Promise<PartitionFailure[]> {
    return this.change(table.name, batch, (all, partition) => {
      if (!all.has(keyOf(partition.values))) return 'it does not exist';
      all.set(keyOf(partition.values), partition);
      return undefined;
    });
  }

  removePartitions(name: TableName, batch: readonly string[][]): Promise<PartitionFailure[]> {
    const items = batch.map((values) => ({ values }));
    return this.change(name, items, (all, { values }) => (all.delete(keyOf(values)) ? undefined : 'it does not exist'));
  }

  /** `apply` returns why it could not be done for that item. */
  private async change<Item extends { values: string[] }>(
    name: TableName,
    batch: readonly Item[],
    apply: (all: Map<string, Partition>, item: Item) => string | undefined,
  ): Promise<PartitionFailure[]> {
    if (!(await this.getTable(name))) throw new PortError('refused', `The table ${name} does not exist.`);
    let failures: PartitionFailure[] = [];
    await this.partitions.update(this.fileOf(name, 'partitions'), (current = []) => {
      const all = new Map(current.map((partition) => [keyOf(partition.values), partition]));
      failures = batch.flatMap((item) => {
        const why = apply(all, item);
        return why === undefined ? [] : [{ values: item.values, why }];
      });
      return [...all.values()];
    });
    return failures;
  }

  private fileOf(name: TableName, file: 'table' | 'partitions'): string {
    // A name typed on the command line must not lead out of the folder.
    return `${this.folder}${name.split('.').map(encodeURIComponent).join('/')}/${file}.json`;
  }
}

function keyOf(values: readonly string[]): string {
  return JSON.stringify(values);
}
