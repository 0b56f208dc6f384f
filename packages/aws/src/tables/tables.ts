import {
  BatchCreatePartitionCommand,
  BatchDeletePartitionCommand,
  BatchGetPartitionCommand,
  BatchUpdatePartitionCommand,
  CreateDatabaseCommand,
  CreateTableCommand,
  GetDatabaseCommand,
  GetPartitionsCommand,
  GetTableCommand,
  UpdateTableCommand,
  type ErrorDetail,
  type GlueClient,
  type Partition as GluePartition,
  type Table,
} from '@aws-sdk/client-glue';
import type { TableName } from '@runyard/catalog';
import {
  PortError,
  type LiveTable,
  type Partition,
  type PartitionFailure,
  type TableDefinition,
  type Tables,
} from '@runyard/reconciler';
import { attempt, orOn } from '../errors.ts';
import { livePartition, liveTable } from './reading.ts';
import { partitionInput, tableInput } from './writing.ts';

const MISSING = 'EntityNotFoundException';
const EXISTS = 'AlreadyExistsException';
const MOST_REMEMBERED = 20_000;

/** `Tables` on the Glue Data Catalog. The SDK owns the retries. */
export class GlueTables implements Tables {
  readonly #glue: GlueClient;
  /** Each table as Glue gave it, with all that `LiveTable` leaves out. */
  readonly #originals = new WeakMap<LiveTable, Table>();
  /** Likewise for partitions. A publication reads them just before it moves them, so this spares a call a batch. */
  readonly #lastRead = new Map<string, GluePartition>();

  constructor(glue: GlueClient) {
    this.#glue = glue;
  }

  ensureDatabase(Name: string, Parameters: Record<string, string>): Promise<void> {
    return attempt(`create the Glue database ${Name}`, async () => {
      if (await this.#glue.send(new GetDatabaseCommand({ Name })).catch(orOn([MISSING], undefined))) return;
      const command = new CreateDatabaseCommand({ DatabaseInput: { Name, Parameters } });
      await this.#glue.send(command).catch(orOn([EXISTS], undefined));
    });
  }

  async getTable(name: TableName): Promise<LiveTable | undefined> {
    const original = await this.#readTable(name);
    if (!original) return undefined;
    const live = liveTable(name, original);
    this.#originals.set(live, original);
    return live;
  }

  createTable(table: TableDefinition): Promise<'done' | 'conflict'> {
    const { DatabaseName, TableName } = split(table.name);
    const command = new CreateTableCommand({ DatabaseName, TableInput: tableInput(TableName, table) });
    return attempt(`create the Glue table ${table.name}`, () =>
      this.#glue.send(command).then(() => 'done' as const, orOn([EXISTS], 'conflict' as const)),
    );
  }

  async updateTable(table: TableDefinition, live: LiveTable): Promise<'done' | 'conflict'> {
    const { DatabaseName, TableName } = split(table.name);
    const before = this.#originals.get(live) ?? (await this.#readTable(table.name));
    const command = new UpdateTableCommand({
      DatabaseName,
      TableInput: tableInput(TableName, table, before),
      VersionId: live.version,
      // An archived version for each publication would reach Glue's quota.
      SkipArchive: true,
    });
    return attempt(`update the Glue table ${table.name}`, () =>
      this.#glue
        .send(command)
        .then(() => 'done' as const, orOn(['ConcurrentModificationException', MISSING], 'conflict' as const)),
    );
  }

  listPartitions(name: TableName): Promise<Partition[]> {
    return attempt(`list the partitions of ${name}`, async () => {
      const partitions: Partition[] = [];
      let NextToken: string | undefined;
      do {
        const request = { ...split(name), MaxResults: 1000, ExcludeColumnSchema: true, NextToken };
        const page = await this.#glue.send(new GetPartitionsCommand(request)).catch(orOn([MISSING], undefined));
        if (!page) return [];
        partitions.push(...(page.Partitions ?? []).map(livePartition));
        NextToken = page.NextToken;
      } while (NextToken);
      return partitions;
    });
  }

  async getPartitions(name: TableName, values: readonly string[][]): Promise<Partition[]> {
    const found = await this.#readPartitions(name, values);
    if (this.#lastRead.size > MOST_REMEMBERED) this.#lastRead.clear();
    for (const partition of found) this.#lastRead.set(keyOf(name, partition.Values), partition);
    return found.map(livePartition);
  }

  async createPartitions(table: TableDefinition, partitions: readonly Partition[]): Promise<PartitionFailure[]> {
    if (partitions.length === 0) return [];
    const PartitionInputList = partitions.map((partition) => partitionInput(table, partition));
    const command = new BatchCreatePartitionCommand({ ...split(table.name), PartitionInputList });
    const { Errors = [] } = await attempt(`add partitions to ${table.name}`, () => this.#glue.send(command));
    return Errors.map((error) => failure(error.PartitionValues, error.ErrorDetail));
  }

  async updatePartitions(table: TableDefinition, partitions: readonly Partition[]): Promise<PartitionFailure[]> {
    if (partitions.length === 0) return [];
    const before = await this.#beforeUpdate(table.name, partitions);
    const Entries = partitions.map((partition) => ({
      PartitionValueList: partition.values,
      PartitionInput: partitionInput(table, partition, before.get(keyOf(table.name, partition.values))),
    }));
    const command = new BatchUpdatePartitionCommand({ ...split(table.name), Entries });
    const { Errors = [] } = await attempt(`move partitions of ${table.name}`, () => this.#glue.send(command));
    return Errors.map((error) => failure(error.PartitionValueList, error.ErrorDetail));
  }

  async removePartitions(name: TableName, values: readonly string[][]): Promise<PartitionFailure[]> {
    if (values.length === 0) return [];
    const PartitionsToDelete = values.map((Values) => ({ Values }));
    const command = new BatchDeletePartitionCommand({ ...split(name), PartitionsToDelete });
    const { Errors = [] } = await attempt(`drop partitions of ${name}`, () => this.#glue.send(command));
    return Errors.filter(({ ErrorDetail }) => ErrorDetail?.ErrorCode !== MISSING).map((error) =>
      failure(error.PartitionValues, error.ErrorDetail),
    );
  }

  /** What is remembered serves one update. The rest is read. */
  async #beforeUpdate(name: TableName, partitions: readonly Partition[]): Promise<Map<string, GluePartition>> {
    const before = new Map<string, GluePartition>();
    const unread: string[][] = [];
    for (const { values } of partitions) {
      const key = keyOf(name, values);
      const remembered = this.#lastRead.get(key);
      this.#lastRead.delete(key);
      if (remembered) before.set(key, remembered);
      else unread.push(values);
    }
    for (const partition of await this.#readPartitions(name, unread))
      before.set(keyOf(name, partition.Values), partition);
    return before;
  }

  async #readTable(name: TableName): Promise<Table | undefined> {
    const { DatabaseName, TableName: Name } = split(name);
    const reply = await attempt(`read the Glue table ${name}`, () =>
      this.#glue.send(new GetTableCommand({ DatabaseName, Name })).catch(orOn([MISSING], undefined)),
    );
    return reply?.Table;
  }

  #readPartitions(name: TableName, values: readonly string[][]): Promise<GluePartition[]> {
    const what = `read partitions of ${name}`;
    return attempt(what, async () => {
      const partitions: GluePartition[] = [];
      let PartitionsToGet = values.map((Values): { Values: string[] | undefined } => ({ Values }));
      while (PartitionsToGet.length > 0) {
        const command = new BatchGetPartitionCommand({ ...split(name), PartitionsToGet });
        const reply = await this.#glue.send(command).catch(orOn([MISSING], undefined));
        if (!reply) return [];
        const unprocessed = reply.UnprocessedKeys ?? [];
        if (unprocessed.length >= PartitionsToGet.length) {
          throw new PortError('transient', `Could not ${what}: Glue left them all unprocessed`);
        }
        partitions.push(...(reply.Partitions ?? []));
        PartitionsToGet = unprocessed;
      }
      return partitions;
    });
  }
}

function split(name: TableName): { DatabaseName: string; TableName: string } {
  const [DatabaseName = '', TableName = ''] = name.split('.');
  return { DatabaseName, TableName };
}

function keyOf(name: TableName, values: string[] | undefined): string {
  return JSON.stringify([name, values]);
}

function failure(values: string[] = [], { ErrorCode, ErrorMessage }: ErrorDetail = {}): PartitionFailure {
  return { values, why: `${ErrorCode}: ${ErrorMessage}` };
}
