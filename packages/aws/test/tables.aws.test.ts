import type { TableInput } from '@aws-sdk/client-glue';
import type { TableDefinition, Tables } from '@runyard/reconciler';
import { beforeEach, expect, it } from 'vitest';
import { openAws } from '../src/index.ts';
import { useAws } from './account.ts';

const aws = useAws();
const ROOT = 's3://test-lake/warehouse/gold/readings/';
const NAMES = { DatabaseName: 'gold', TableName: 'readings' };
const TABLE: TableDefinition = {
  name: 'gold.readings',
  location: `${ROOT}one/`,
  format: 'parquet',
  columns: [{ name: 'status', type: 'string' }],
  partitionKeys: [{ name: 'dt', type: 'string' }],
  parameters: { 'runyard:commit': 'first' },
};
const MOVED = { ...TABLE, location: `${ROOT}two/` };

let tables: Tables;
beforeEach(async () => {
  ({ tables } = await openAws(aws().environment, { catalog: 'sensors' }));
  await tables.ensureDatabase('gold', {});
});

const inGlue = async () => (await aws().glue.getTable({ DatabaseName: 'gold', Name: 'readings' })).Table!;
const live = async () => (await tables.getTable(TABLE.name))!;
async function editByHand(edit: (table: Required<TableInput>) => void) {
  const table = await inGlue();
  edit(table as Required<TableInput>);
  await aws().glue.updateTable({ DatabaseName: 'gold', TableInput: table });
}

it.each([
  [{ format: 'parquet' }, 'ParquetHiveSerDe', { 'serialization.format': '1' }],
  [{ format: 'orc' }, 'OrcSerde', { 'orc.column.index.access': 'false' }],
  [{ format: 'json' }, 'openx.data.jsonserde.JsonSerDe', {}],
  [{ format: 'csv', csv: { header: false, sep: '|' } }, 'LazySimpleSerDe', { 'field.delim': '|' }],
  [
    { format: 'csv', csv: { header: true, sep: ';', quote: "'" } },
    'OpenCSVSerde',
    { separatorChar: ';', quoteChar: "'" },
  ],
] as const)('describes %j as Athena needs it', async (format, serDe, Parameters) => {
  await tables.createTable({ ...TABLE, ...format });
  const table = await inGlue();
  expect(table).toMatchObject({
    TableType: 'EXTERNAL_TABLE',
    Parameters: { EXTERNAL: 'TRUE', classification: format.format },
    StorageDescriptor: { SerdeInfo: { SerializationLibrary: expect.stringContaining(serDe), Parameters } },
  });
  expect(table.Parameters?.['skip.header.line.count']).toBe(serDe === 'OpenCSVSerde' ? '1' : undefined);
});

it('keeps what people added to a table, drops its stale statistics, and archives no version', async () => {
  await tables.createTable(TABLE);
  await editByHand((table) => {
    Object.assign(table, { Description: 'By hand', Owner: 'ana' });
    Object.assign(table.Parameters, { steward: 'data-team', numRows: '7' });
    table.StorageDescriptor.Columns![0]!.Comment = 'ok or not';
    table.PartitionKeys[0]!.Comment = 'the day';
  });
  expect(await tables.updateTable(MOVED, structuredClone(await live()))).toBe('done');
  const table = await inGlue();
  expect(table).toMatchObject({
    Description: 'By hand',
    Owner: 'ana',
    Parameters: { steward: 'data-team' },
    StorageDescriptor: { Location: MOVED.location, Columns: [{ Name: 'status', Comment: 'ok or not' }] },
    PartitionKeys: [{ Name: 'dt', Comment: 'the day' }],
  });
  expect(table.Parameters).not.toHaveProperty('numRows');
  expect(aws().calls.at(-1)).toMatchObject({ action: 'UpdateTable', input: { SkipArchive: true } });
});

it.each([true, false])('keeps what people added to a partition when it moves (read first: %s)', async (readsFirst) => {
  const Values = ['2026-12-01'];
  const StorageDescriptor = { Location: TABLE.location, Columns: [{ Name: 'status', Type: 'string', Comment: 'ok' }] };
  await tables.createTable(TABLE);
  await aws().glue.createPartition({
    ...NAMES,
    PartitionInput: { Values, StorageDescriptor, Parameters: { audited: 'yes', numRows: '7' } },
  });
  const [read] = readsFirst ? await tables.getPartitions(TABLE.name, [Values]) : [];
  const parameters = { ...read?.parameters, mark: 'two' };
  await tables.updatePartitions(TABLE, [{ values: Values, location: MOVED.location, parameters }]);
  expect(aws().calls.filter(({ action }) => action === 'BatchGetPartition')).toHaveLength(1);
  const { Partition } = await aws().glue.getPartition({ ...NAMES, PartitionValues: Values });
  expect(Partition?.Parameters).toEqual({ audited: 'yes', mark: 'two', classification: 'parquet' });
  expect(Partition?.StorageDescriptor).toMatchObject({ ...StorageDescriptor, Location: MOVED.location });
});

it.each<[string, (table: Required<TableInput>) => void]>([
  ['partition projection', (table) => Object.assign(table.Parameters, { 'projection.enabled': 'TRUE' })],
  ["a path of Spark's", (table) => Object.assign(table.StorageDescriptor.SerdeInfo!.Parameters!, { path: ROOT })],
])('sees that %s would hide a pointer move, and takes it away', async (_setting, edit) => {
  await tables.createTable(TABLE);
  await editByHand(edit);
  expect((await live()).hidesPointers).toBe(true);
  await tables.updateTable(TABLE, await live());
  expect((await live()).hidesPointers).toBe(false);
});

it.each<[string, (table: Required<TableInput>) => void]>([
  ['a view', (table) => (table.TableType = 'VIRTUAL_VIEW')],
  ['Iceberg', (table) => (table.Parameters.table_type = 'ICEBERG')],
  ['Hudi', (table) => (table.StorageDescriptor.InputFormat = 'org.apache.hudi.hadoop.HoodieParquetInputFormat')],
])('does not take %s for plain Parquet', async (_kind, edit) => {
  await tables.createTable(TABLE);
  await editByHand(edit);
  expect((await live()).format).toBeUndefined();
});

it("reads others' spelling of a type or a location as its own", async () => {
  await tables.createTable(TABLE);
  await editByHand(({ StorageDescriptor }) => {
    Object.assign(StorageDescriptor, { Location: `${ROOT}one`, Columns: [{ Name: 'Price', Type: 'DECIMAL(10, 2)' }] });
  });
  expect(await live()).toMatchObject({ location: TABLE.location, columns: [{ name: 'price', type: 'decimal(10,2)' }] });
});

it('publishes whatever the description holds', async () => {
  expect(await tables.createTable({ ...TABLE, description: `Two\n\tlines ${'😀'.repeat(2000)}` })).toBe('done');
  expect((await inGlue()).Description).toMatch(/^Two lines 😀+…$/u);
});

it('reports its own update as a conflict when the reply was lost', async () => {
  await tables.createTable(TABLE);
  aws().loseReply('UpdateTable');
  expect(await tables.updateTable(MOVED, await live())).toBe('conflict');
  expect((await live()).location).toBe(MOVED.location);
});

it('lists partitions past a page that is empty', async () => {
  await tables.createTable(TABLE);
  const partitions = Array.from({ length: 100 }, (_, day) => ({ values: [`${day}`], location: ROOT, parameters: {} }));
  await tables.createPartitions(TABLE, partitions);
  expect(await tables.listPartitions(TABLE.name)).toHaveLength(100);
});
