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

/** `Tables` on the Glue Data Catalog. The SDK owns the retries. */
export class GlueTables implements Tables {
  readonly #glue: GlueClient;
  /** Each table as Glue gave it, with all that `LiveTable` leaves out. */
  readonly #originals = new WeakMap<LiveTable, Table>();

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
    return (await this.#readPartitions(name, values)).map(livePartition);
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
    const found = await this.#readPartitions(
      table.name,
      partitions.map(({ values }) => values),
    );
    const before = new Map(found.map((partition) => [JSON.stringify(partition.Values), partition]));
    const Entries = partitions.map((partition) => ({
      PartitionValueList: partition.values,
      PartitionInput: partitionInput(table, partition, before.get(JSON.stringify(partition.values))),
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

function failure(values: string[] = [], { ErrorCode, ErrorMessage }: ErrorDetail = {}): PartitionFailure {
  return { values, why: `${ErrorCode}: ${ErrorMessage}` };
}
