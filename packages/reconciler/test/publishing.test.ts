import { aJob, anOutput, aWorld, BY_DAY, COLUMNS, columnsOf, type OutputOptions, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { PortError } from '../src/index.ts';

const JOB = 'sensor-status';
const TABLE = 'gold.sensor_status';
const writing = (output: OutputOptions, schedule = '0 2 * * *') => ({
  jobs: [aJob({ schedule, outputs: [anOutput(output)] })],
});
const rowCount = async (world: World) => (await world.show(TABLE))?.rows.length;
const partitions = async (world: World) => (await world.show(TABLE))?.partitions.map(({ values }) => values.join('/'));
const columns = async (world: World) => (await world.show(TABLE))?.columns.map(({ name, type }) => `${name} ${type}`);

describe('a publication', () => {
  it('drops the partitions under its fixed keys that it no longer writes, and no others', async () => {
    const world = aWorld(writing({ partition: BY_DAY, partitionBy: ['site'] }));
    await world.run(JOB, { at: '2026-11-30' });
    await world.run(JOB);
    await world.run(JOB, { partitions: ['site=b', 'site=c'] });
    expect(await partitions(world)).toEqual(['2026-11-30/a', '2026-11-30/b', '2026-12-01/b', '2026-12-01/c']);
  });

  it('empties its slice when it is allowed to be empty', async () => {
    const world = aWorld(writing({ partition: BY_DAY, partitionBy: ['site'], allowEmpty: true }));
    await world.run(JOB);
    await world.run(JOB, { writesRows: 0 });
    expect(await partitions(world)).toEqual([]);
    await world.rollback(TABLE);
    expect(await partitions(world)).toEqual(['2026-12-01/a', '2026-12-01/b']);
  });

  it('changes only the count of moves on the table when only partitions change', async () => {
    const world = aWorld(writing({ partition: BY_DAY }));
    await world.run(JOB, { at: '2026-11-30' });
    const before = await world.tables.getTable(TABLE);
    world.commit({ code: { [JOB]: 'print(2)' } });
    await world.run(JOB);
    const parameters = { ...before.parameters, 'runyard:sequence': '2', 'runyard:move': expect.any(String) };
    expect(await world.tables.getTable(TABLE)).toEqual({ ...before, parameters, version: '1' });
  });

  it('publishes none of several outputs if one is unfit (P1)', async () => {
    const world = aWorld({ jobs: [aJob({ outputs: [anOutput(), anOutput({ name: 'other', table: 'gold.other' })] })] });
    await world.run(JOB, { outputs: { other: { writesRows: 0 } } });
    expect(world.tables.stored.size).toBe(0);
  });

  it('sends again the items that fail inside a batch', async () => {
    const world = aWorld(writing({ partitionBy: ['site'] }));
    let failures = 2;
    world.intercept(async (call, proceed) => {
      if (call.name !== 'tables.createPartitions' || failures-- <= 0) return proceed();
      const [table, [first, ...rest]] = call.args;
      await proceed([table, rest]);
      return [{ values: first.values, why: 'InternalServiceException' }];
    });
    await world.run(JOB, { partitions: Array.from({ length: 250 }, (_, n) => `site=${n}`), writesRows: 1 });
    expect(await partitions(world)).toHaveLength(250);
  });

  it("compares maxRowChange in a new partition with the job's latest", async () => {
    const world = aWorld(writing({ partition: BY_DAY, checks: [{ maxRowChange: '50%' }] }));
    await world.run(JOB, { at: '2026-11-30', writesRows: 10 });
    expect((await world.run(JOB, { writesRows: 2 })).result?.ending).toMatchObject({ cause: 'check' });
  });
});

describe('newer wins (P4)', () => {
  it('when an older attempt for the same table ends later', async () => {
    const world = aWorld(writing({}));
    await world.run(JOB, { at: '2026-11-30', wait: false, takes: '1h', writesRows: 1 });
    await world.run(JOB, { writesRows: 2 });
    await world.reconcile({ wait: true });
    expect(await rowCount(world)).toBe(2);
    expect((await world.attempts(JOB)).map(({ ending }) => ending.outcome)).toEqual(['superseded', 'published']);
  });

  it('partition by partition, with replace: written', async () => {
    const world = aWorld(writing({ partitionBy: ['site'], replace: 'written' }));
    await world.run(JOB, { partitions: ['site=b', 'site=c'], writesRows: 1 });
    await world.run(JOB, { at: '2026-11-01', partitions: ['site=a', 'site=b'], writesRows: 2 });
    expect((await world.show(TABLE))?.rows.map(({ site }) => site)).toEqual(['a', 'a', 'b', 'c']);
  });

  it('but a rerun replaces its day after the schedule has moved earlier', async () => {
    const world = aWorld(writing({ partition: BY_DAY }, '50 1 * * *'));
    await world.run(JOB, { writesRows: 1 });
    world.commit(writing({ partition: BY_DAY }, '40 1 * * *'));
    await world.run(JOB, { writesRows: 2 });
    expect(await rowCount(world)).toBe(2);
  });
});

/** What the contract already shows costs no job run, and the run time stays queued with the reason. */
function expectRefused({ ok, ended, problems, waiting }, why: string) {
  const message = expect.stringContaining(why);
  expect({ ok, ended, problems, waiting }).toMatchObject({
    ok: false,
    ended: [],
    problems: [{ message }],
    waiting: [{ reason: message, stuck: true }],
  });
}

describe('a change of schema', () => {
  const BASE = { status: 'string', readings: 'int' };
  const afterChange = async (before: OutputOptions, after: OutputOptions, at = '2026-12-01') => {
    const world = aWorld(writing({ columns: BASE, ...before }));
    await world.run(JOB, { at: '2026-11-30' });
    world.commit(writing({ columns: BASE, ...before, ...after }));
    const outcome = await world.run(JOB, { at });
    return { world, outcome, ending: outcome.result?.ending };
  };

  it('is applied if it is compatible', async () => {
    const { world } = await afterChange(
      { partition: BY_DAY },
      { columns: { ...BASE, readings: 'bigint', note: 'string' } },
    );
    expect(await columns(world)).toEqual(['status string', 'readings bigint', 'note string', 'dt string']);
  });

  it('is refused if it is not, even where no contract is declared', async () => {
    const world = aWorld(writing({ partition: BY_DAY, columns: undefined }));
    await world.run(JOB, { at: '2026-11-30', columns: { place: 'int' } });
    const { result } = await world.run(JOB, { columns: { place: 'string' } });
    expect(result?.ending).toMatchObject({ cause: 'table', message: expect.stringContaining('place') });
    expect(await partitions(world)).toEqual(['2026-11-30']);
  });

  it.each([
    ['an unpartitioned table, unasked', {}, false, '2026-12-01', 'would change incompatibly'],
    ['an unpartitioned table, when allowed', {}, true, '2026-12-01', 'published'],
    ["a table's only partition, when allowed", { partition: BY_DAY }, true, '2026-11-30', 'published'],
    [
      'one partition of several, even when allowed',
      { partition: BY_DAY },
      true,
      '2026-12-01',
      'could no longer be read',
    ],
  ])('that retypes a column of %s ends as expected', async (_, before, allowBreakingChange, at, expected) => {
    const { world, outcome, ending } = await afterChange(
      before,
      { columns: { ...BASE, readings: 'string' }, allowBreakingChange },
      at,
    );
    if (expected === 'published') expect(ending?.outcome).toBe(expected);
    else expectRefused(outcome, expected);
    expect(world.jobRuns()).toHaveLength(expected === 'published' ? 2 : 1);
  });

  it('may drop a column, which then cannot come back with another type', async () => {
    const { world, ending } = await afterChange(
      { partition: BY_DAY },
      { columns: { status: 'string' }, allowBreakingChange: true },
    );
    expect(ending?.outcome).toBe('published');
    world.commit(writing({ partition: BY_DAY, columns: { ...BASE, readings: 'string' } }));
    expectRefused(await world.run(JOB), 'could no longer be read');
  });

  it('never changes the partition keys', async () => {
    const { world, outcome } = await afterChange(
      { columns: undefined },
      { partition: BY_DAY, allowBreakingChange: true },
    );
    expectRefused(outcome, 'cannot change from () to (dt string)');
    expect(world.jobRuns()).toHaveLength(1);
  });

  it('is not undone by an attempt that was already under way', async () => {
    const world = aWorld(writing({ partition: BY_DAY, columns: BASE }));
    await world.run(JOB, { at: '2026-11-30', wait: false, takes: '1h' });
    world.commit(writing({ partition: BY_DAY, columns: { ...BASE, note: 'string' } }));
    await world.run(JOB);
    await world.reconcile({ wait: true });
    expect([await partitions(world), (await columns(world))?.[2]]).toEqual([
      ['2026-11-30', '2026-12-01'],
      'note string',
    ]);
  });
});

describe('a table that is not ours (P6)', () => {
  const output = { partition: BY_DAY, partitionBy: ['site'] };
  const withForeignTable = async (parameters = {}) => {
    const world = aWorld(writing(output));
    const partitionKeys = ['dt', 'site'].map((name) => ({ name, type: 'string' }));
    const table = {
      name: TABLE,
      location: 's3://old/',
      format: 'parquet' as const,
      columns: columnsOf(COLUMNS),
      partitionKeys,
      parameters,
    };
    await world.tables.ensureDatabase('gold', {});
    await world.tables.createTable(table);
    await world.tables.createPartitions(
      table,
      ['2026-11-01', '2026-12-01'].map((dt) => ({ values: [dt, 'z'], location: `s3://old/${dt}/`, parameters: {} })),
    );
    return world;
  };

  it('is refused before a job run is paid for, and adopted on request with no run time lost', async () => {
    const world = await withForeignTable();
    expect((await world.reconcile({ wait: true })).problems).toMatchObject([
      { hint: expect.stringContaining('adopt: true') },
    ]);
    expect(world.jobRuns()).toEqual([]);
    world.commit(writing({ ...output, adopt: true }));
    await world.reconcile({ wait: true });
    expect(await partitions(world)).toEqual(['2026-11-01/z', '2026-12-01/a', '2026-12-01/b']);
  });

  it("is refused even with adopt if it carries another environment's mark", async () => {
    const world = await withForeignTable({ 'runyard:catalog': 'sensors', 'runyard:environment': 'staging' });
    world.commit(writing({ ...output, adopt: true }));
    expect((await world.reconcile()).problems).toMatchObject([{ message: expect.stringContaining('"staging"') }]);
  });
});

describe('drift', () => {
  it.each([
    ['a moved table', {}, (world: World) => void (world.tables.stored.get(TABLE)!.table.location = 's3://elsewhere/')],
    [
      'a moved partition',
      { partition: BY_DAY },
      (world: World) => void ([...world.tables.stored.get(TABLE)!.partitions.values()][0].location = 's3://elsewhere/'),
    ],
    ['a dropped table', { partition: BY_DAY }, (world: World) => void world.tables.stored.delete(TABLE)],
  ])('is planned, repaired and reported for %s', async (_, output, meddle) => {
    const world = aWorld(writing(output));
    await world.reconcile({ wait: true });
    const before = await world.show(TABLE);
    meddle(world);
    const { steps } = await world.plan();
    expect(steps).not.toEqual([]);
    expect((await world.reconcile()).steps).toEqual(steps);
    expect(await world.show(TABLE)).toEqual(before);
  });

  it.each([
    ['run', (world: World) => world.run('sensor-status', { at: '2026-11-23' }), ['20', '21', '22', '23']],
    ['drop', (world: World) => world.drop(TABLE, { dt: '2026-11-20' }), ['21', '22']],
    ['rollback', (world: World) => world.rollback(TABLE), ['20', '21', '22']],
  ])('leaves no partition out when `%s` finds its table deleted', async (_, move, days) => {
    const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ partition: BY_DAY })] })] });
    for (const day of [20, 21, 22, 22]) await world.run('sensor-status', { at: `2026-11-${day}` });
    const restore = world.backUp();
    const shown = async () => (await world.show(TABLE))?.partitions.map(({ values }) => values[0].slice(-2));
    world.tables.stored.delete(TABLE);
    await move(world);
    expect(await shown()).toEqual(days);
    restore();
    await world.apply();
    expect(await shown()).toEqual(days);
  });

  it('is planned as it is repaired when a publication finds its table deleted', async () => {
    const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ partition: BY_DAY })] })] });
    await world.run('sensor-status', { at: '2026-11-20' });
    await world.run('sensor-status', { at: '2026-11-21', wait: false });
    world.advance('1m');
    world.tables.stored.delete(TABLE);
    const { steps } = await world.plan();
    expect(steps).toContainEqual({ kind: 'repair-table', table: TABLE, reason: 'it is missing' });
    expect(new Set((await world.reconcile()).steps)).toEqual(new Set(steps));
  });

  it('comes round to every table of a large catalog', async () => {
    const jobs = Array.from({ length: 40 }, (_, n) =>
      aJob({ name: `job-${n}`, trigger: 'change', outputs: [anOutput({ table: `gold.t${n}` })] }),
    );
    const world = aWorld({ jobs });
    await world.reconcile({ wait: true });
    world.tables.stored.clear();
    for (let pass = 0; pass < 6; pass += 1) await world.reconcile();
    expect(world.tables.stored.size).toBe(40);
  });
});

describe('a partition key', () => {
  it('cannot pass from the folders of the job to the run, as two slices would then hold one partition', async () => {
    const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ partitionBy: ['dt'] })] })] });
    await world.run('sensor-status', { partitions: ['dt=2026-12-01'] });
    world.commit({ jobs: [aJob({ outputs: [anOutput({ partition: { dt: '${{ run.date }}' } })] })] });
    expectRefused(await world.run('sensor-status'), '`partitionBy`');
    expect((await world.apply()).problems).toEqual([]);
  });
});

it.each([
  ['has lost its marks', {}, "does not carry Runyard's mark"],
  [
    'another catalog has taken',
    { 'runyard:catalog': 'billing', 'runyard:environment': 'prod' },
    'belongs to the catalog "billing"',
  ],
])('pays for no job run into a table that %s, and carries on once that is mended', async (_, marks, why) => {
  const world = aWorld({ jobs: [aJob({ retries: 2 })] });
  await world.run(JOB);
  const stored = world.tables.stored.get(TABLE);
  const { table } = stored;
  stored.table = { ...table, parameters: marks };
  expectRefused(await world.run(JOB, { writesRows: 5 }), why);
  expect(world.jobRuns()).toHaveLength(1);
  stored.table = table;
  expect(await world.reconcile({ wait: true })).toMatchObject({ ok: true });
  expect(await rowCount(world)).toBe(5);
});

describe('a run time in the future', () => {
  it('comes with a warning where it would hold a table against every run until then', async () => {
    const world = aWorld();
    await world.run('sensor-status', { at: '2027-12-01' });
    expect(world.events).toContainEqual({ kind: 'warning', message: expect.stringContaining('gold.sensor_status') });
  });
});

it('publishes to a table whose partition keys someone has changed, and puts them back', async () => {
  const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ partition: BY_DAY })] })] });
  await world.run('sensor-status');
  const keysOf = () => world.tables.stored.get('gold.sensor_status').table.partitionKeys;
  keysOf().push({ name: 'extra', type: 'string' });
  // What Glue answers to too few values is not documented.
  world.intercept(async ({ name }, proceed) =>
    name === 'tables.getPartitions' && keysOf().length > 1
      ? Promise.reject(new PortError('refused', 'Wrong keys'))
      : proceed(),
  );
  expect(await world.run('sensor-status', { writesRows: 5 })).toMatchObject({ ok: true });
  expect([keysOf().length, (await world.show('gold.sensor_status'))?.rows.length]).toEqual([1, 5]);
});
