import type { TableName } from '@runyard/catalog';
import {
  PARTITION_BATCH,
  PortError,
  type LiveTable,
  type Partition,
  type PartitionFailure,
  type TableDefinition,
  type Tables,
} from '@runyard/reconciler';

export interface StoredTable {
  table: LiveTable;
  /** By `partitionKey` of their values. */
  partitions: Map<string, Partition>;
}

export function partitionKey(values: readonly string[]): string {
  return JSON.stringify(values);
}

/** A Glue Data Catalog in memory. A test may read and edit `stored`, as a person in the console would. */
export class MemoryTables implements Tables {
  readonly databases = new Map<string, Record<string, string>>();
  readonly stored = new Map<TableName, StoredTable>();

  async ensureDatabase(name: string, parameters: Record<string, string>): Promise<void> {
    if (!this.databases.has(name)) this.databases.set(name, { ...parameters });
  }

  async getTable(name: TableName): Promise<LiveTable | undefined> {
    const table = this.stored.get(name)?.table;
    return table && { ...table, parameters: { ...table.parameters } };
  }

  async createTable(table: TableDefinition): Promise<'done' | 'conflict'> {
    const [database = ''] = table.name.split('.');
    if (!this.databases.has(database)) throw new PortError('refused', `Database ${database} not found`);
    if (this.stored.has(table.name)) return 'conflict';
    const live = { ...structuredClone(table), version: '0', hidesPointers: false };
    this.stored.set(table.name, { table: live, partitions: new Map() });
    return 'done';
  }

  async updateTable(table: TableDefinition, live: LiveTable): Promise<'done' | 'conflict'> {
    const stored = this.stored.get(table.name);
    if (stored?.table.version !== live.version) return 'conflict';
    stored.table = {
      ...structuredClone(table),
      description: table.description ?? stored.table.description,
      parameters: { ...stored.table.parameters, ...table.parameters },
      version: String(Number(live.version) + 1),
      hidesPointers: false,
    };
    return 'done';
  }

  async listPartitions(name: TableName): Promise<Partition[]> {
    return [...this.#partitionsOf(name).values()].map(copy);
  }

  async getPartitions(name: TableName, values: readonly string[][]): Promise<Partition[]> {
    checkBatch(values, PARTITION_BATCH.get);
    const partitions = this.#partitionsOf(name);
    return values.flatMap((one) => partitions.get(partitionKey(one)) ?? []).map(copy);
  }

  async createPartitions(table: TableDefinition, batch: readonly Partition[]): Promise<PartitionFailure[]> {
    checkBatch(batch, PARTITION_BATCH.create);
    const partitions = this.#partitionsOf(table.name);
    return batch.flatMap((partition) => {
      const { values } = partition;
      if (values.length !== table.partitionKeys.length || values.includes('')) {
        return { values, why: 'InvalidInputException' };
      }
      if (partitions.has(partitionKey(values))) return { values, why: 'AlreadyExistsException' };
      partitions.set(partitionKey(values), copy(partition));
      return [];
    });
  }

  async updatePartitions(table: TableDefinition, batch: readonly Partition[]): Promise<PartitionFailure[]> {
    checkBatch(batch, PARTITION_BATCH.update);
    const partitions = this.#partitionsOf(table.name);
    return batch.flatMap((partition) => {
      const { values } = partition;
      if (!partitions.has(partitionKey(values))) return { values, why: 'EntityNotFoundException' };
      partitions.set(partitionKey(values), copy(partition));
      return [];
    });
  }

  async removePartitions(name: TableName, batch: readonly string[][]): Promise<PartitionFailure[]> {
    checkBatch(batch, PARTITION_BATCH.remove);
    const partitions = this.#partitionsOf(name);
    return batch
      .filter((values) => !partitions.delete(partitionKey(values)))
      .map((values) => ({ values, why: 'EntityNotFoundException' }));
  }

  #partitionsOf(name: TableName): Map<string, Partition> {
    const stored = this.stored.get(name);
    if (stored === undefined) throw new PortError('refused', `Table ${name} not found`);
    return stored.partitions;
  }
}

function copy({ values, location, parameters }: Partition): Partition {
  return { values: [...values], location, parameters: { ...parameters } };
}

function checkBatch(batch: readonly unknown[], limit: number): void {
  if (batch.length === 0 || batch.length > limit) {
    throw new Error(`A batch holds 1 to ${limit} partitions, and this one holds ${batch.length}`);
  }
}
