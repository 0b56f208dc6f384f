import { aJob, anAwsEnvironment, anOutput, aWorld, BY_DAY, type World } from '@runyard/testkit';
import { expect, it } from 'vitest';
import { showTable } from '../src/tables/show.ts';

const JOB = 'sensor-status';
const show = (world: World, options = {}) =>
  showTable({ catalog: world.catalog, ports: world }, { table: 'gold.sensor_status', rows: 20, ...options });

it('adds typed partition values to the rows, and sorts partitions as numbers', async () => {
  const columns = { status: 'string', site: 'string', shard: 'int' };
  const outputs = [anOutput({ partition: BY_DAY, partitionBy: ['shard', 'site'], columns })];
  const world = aWorld({ jobs: [aJob({ schedule: '@daily', outputs })] });
  const partitions = ['shard=10/site=a%2Fb', 'shard=9/site=__HIVE_DEFAULT_PARTITION__'];
  await world.run(JOB, { partitions, writesRows: [{ status: 'ok' }] });
  expect(await show(world)).toMatchObject({
    columns: ['status', 'dt', 'shard', 'site'].map((name) => ({ name })),
    location: 's3://acme-lake/warehouse/gold/sensor_status/',
    rowCount: 2,
    rows: [
      { status: 'ok', dt: '2026-12-01', shard: 9, site: null },
      { status: 'ok', dt: '2026-12-01', shard: 10, site: 'a/b' },
    ],
  });
  expect(await show(world, { partition: { site: 'a/b' }, rows: 0 })).toMatchObject({
    partitions: [{ values: ['2026-12-01', '10', 'a/b'], location: expect.stringContaining('site=a%2Fb') }],
    rowCount: 1,
    rows: [],
  });
  await expect(show(world, { partition: { dt: '2026-12-1' } })).rejects.toMatchObject({
    hint: 'Its last partition is dt=2026-12-01/shard=10/site=a/b.',
  });
});

it('follows the table catalog alone, and sees nothing of a failed attempt', async () => {
  const world = aWorld();
  await world.run(JOB, { writesRows: 30 });
  await world.run(JOB, { writesRows: 7, endsAs: 'FAILED' });
  await world.store.remove(world.store.below(world.catalog.environment.state));
  const { rowCount, rows, partitions } = await show(world);
  expect([rowCount, rows.length, partitions]).toEqual([30, 20, []]);
});

it('shows null for a column that older partitions lack', async () => {
  const world = aWorld({
    jobs: [aJob({ schedule: '@daily', outputs: [anOutput({ partition: BY_DAY, columns: undefined })] })],
  });
  await world.run(JOB, { at: '2026-11-30', columns: { a: 'int' }, writesRows: 1 });
  await world.run(JOB, { columns: { a: 'int', b: 'int' }, writesRows: 1 });
  expect((await show(world)).rows.map(({ b }) => b)).toEqual([null, 1]);
});

it('gives no count, and names the file, when one cannot be read', async () => {
  const world = aWorld();
  await world.run(JOB);
  world.store.write(`${(await show(world)).location}part-1.parquet`, 'this is not Parquet');
  expect(await show(world)).toMatchObject({
    rowCount: null,
    rows: { length: 3 },
    notes: [expect.stringContaining('part-1.parquet')],
  });
});

it('reads unquoted CSV as Athena does', async () => {
  const world = aWorld({
    jobs: [aJob({ outputs: [anOutput({ format: 'csv', options: { header: true, sep: ';' } })] })],
  });
  await world.run(JOB);
  const [file] = world.store.below((await show(world)).location).filter((name) => name.endsWith('.csv'));
  world.store.write(file, 'status;readings\r\n"a;b";1\r\n\\N;\r\nok;2');
  expect((await show(world)).rows).toEqual([
    { status: '"a', readings: null },
    { status: null, readings: null },
    { status: 'ok', readings: 2 },
  ]);
});

it("finds a table without its environment's prefix", async () => {
  const environment = anAwsEnvironment({ databasePrefix: 'dev_' });
  const world = aWorld({ environment });
  await world.run(JOB);
  expect((await show(world)).table).toBe('dev_gold.sensor_status');
});
