import type { PartitionInput, Table, TableInput } from '@aws-sdk/client-glue';
import { ServiceError } from '@runyard/testkit';

interface GlueInput {
  DatabaseName?: string;
  TableName?: string;
  Name?: string;
  TableInput?: TableInput;
  PartitionsToGet?: { Values: string[] }[];
  PartitionInputList?: PartitionInput[];
  Entries?: { PartitionInput: PartitionInput }[];
}

/** Glue's calls in memory, as far as sound publications need them. Every database exists, and no write conflicts. */
export class GlueModel {
  readonly tables = new Map<string, { table: Table; partitions: Map<string, PartitionInput> }>();

  call(action: string, input: GlueInput): object {
    const name = `${input.DatabaseName}.${input.TableName ?? input.Name ?? input.TableInput?.Name}`;
    const stored = this.tables.get(name);
    if (action === 'GetDatabase') return { Database: { Name: input.Name } };
    if (action === 'CreateTable' || action === 'UpdateTable') {
      const table = { ...input.TableInput, VersionId: String(Number(stored?.table.VersionId ?? -1) + 1) } as Table;
      this.tables.set(name, { table, partitions: stored?.partitions ?? new Map<string, PartitionInput>() });
      return {};
    }
    if (!stored) throw new ServiceError('EntityNotFoundException', 400, `${name} does not exist.`);
    const { table, partitions } = stored;
    switch (action) {
      case 'GetTable':
        return { Table: table };
      case 'GetPartitions':
        return { Partitions: [...partitions.values()] };
      case 'BatchGetPartition':
        return { Partitions: input.PartitionsToGet?.flatMap(({ Values }) => partitions.get(String(Values)) ?? []) };
      case 'BatchCreatePartition':
      case 'BatchUpdatePartition':
        for (const partition of input.PartitionInputList ?? input.Entries?.map((entry) => entry.PartitionInput) ?? []) {
          partitions.set(String(partition.Values), partition);
        }
        return {};
      default:
        throw new Error(`The benchmark's Glue has no ${action}.`);
    }
  }
}
