// The table catalog and the job runs outrank the ledger (P9).
import {
  aJob,
  anAwsEnvironment,
  anInput,
  anOutput,
  anOutsideInput,
  aWorld,
  BY_DAY,
  type World,
} from '@runyard/testkit';
import { describe, expect, it } from 'vitest';

const [JOB, TABLE, STATE] = ['sensor-status', 'gold.sensor_status', 's3://acme-runyard/prod/'];
const BRIEFLY = { versions: 1, for: '0s' };
const LAYOUTS = {
  'an unpartitioned table': {},
  'a partition': { partition: BY_DAY },
  'folders under a partition': { partition: BY_DAY, partitionBy: ['site'] },
  '`replace: written`': { partitionBy: ['site'], replace: 'written' },
};
const writing = (output = {}, job = {}) => ({
  jobs: [aJob({ outputs: [anOutput({ retain: BRIEFLY, ...output })], ...job })],
});
const kinds = ({ steps }) => steps.map(({ kind }) => kind);
const days = async (world: World, table = TABLE) =>
  (await world.show(table))?.partitions.map(({ values }) => values.join('/'));
const runTimesRun = (world: World, job = JOB) =>
  world.jobRuns(job).map(({ tags }) => tags['runyard:run-time'].slice(0, 10));
const serviceWrites = (world: World) => world.calls.filter(({ name, writes }) => writes && !name.startsWith('store.'));

/** As the first release marked them. */
function withoutNumbers(world: World) {
  for (const { table, partitions } of world.tables.stored.values()) {
    for (const { parameters } of [table, ...partitions.values()]) {
      for (const mark of ['sequence', 'move', 'data']) delete parameters[`runyard:${mark}`];
    }
  }
}

describe.each(Object.entries(LAYOUTS))('in %s', (_, layout) => {
  const AT = '2026-12-01';

  it.each(['reconcile', 'apply', 'gc', 'recover'])(
    'a restored backup takes nothing back from readers, through %s',
    async (command) => {
      const world = aWorld(writing(layout));
      await world.run(JOB, { at: AT, writesRows: 1 });
      const restore = world.backUp();
      await world.run(JOB, { at: AT, writesRows: 2 });
      await world.gc();
      const shown = await world.show(TABLE);
      restore();
      world.calls.length = 0;
      expect(await world[command]()).toMatchObject({ problems: [] });
      expect(await world.show(TABLE)).toEqual(shown);
      expect(serviceWrites(world)).toEqual([]);
      expect((await world.apply()).steps.filter(({ kind }) => kind.includes('table'))).toEqual([]);
      await expect(world.rollback(TABLE)).rejects.toThrow(/recovered from its marks/);
    },
  );

  it.each([{}, { table: TABLE, now: true }])(
    'gc %o takes nothing from readers when the record is lost, and the marks too',
    async (options) => {
      const world = aWorld(writing(layout));
      await world.run(JOB, { at: AT });
      const shown = await world.show(TABLE);
      world.erase(world.ledger.layout.record('tables', TABLE));
      world.tables.stored.get(TABLE).table.parameters = {};
      expect((await world.gc(options)).deleted).toEqual([]);
      expect((await world.show(TABLE))?.rows).toEqual(shown?.rows);
    },
  );

  it('gc leaves the versions that a lost record had, before `recover` and after', async () => {
    const outputs = [anOutput(layout), anOutput({ name: 'other', table: 'gold.other' })];
    for (const count of [1, 2]) {
      const world = aWorld({ jobs: [aJob({ outputs: outputs.slice(0, count) })] });
      for (const writesRows of [1, 2]) await world.run(JOB, { at: AT, writesRows });
      const shown = await world.show(TABLE);
      world.advance('8d');
      world.erase(world.ledger.layout.record('tables', TABLE));
      expect((await world.gc()).deleted).toEqual([]);
      await world.recover();
      expect([(await world.gc()).deleted, await world.show(TABLE)]).toEqual([[], shown]);
    }
  });

  it('a restored backup keeps a rollback, and the attempt that it has open does not undo it', async () => {
    const world = aWorld(writing({ ...layout, retain: undefined }));
    await world.run(JOB, { at: AT, writesRows: 1 });
    await world.run(JOB, { at: AT, writesRows: 2, wait: false });
    const restore = world.backUp();
    await world.reconcile({ wait: true });
    await world.rollback(TABLE);
    const shown = await world.show(TABLE);
    restore();
    expect(await world.reconcile({ wait: true })).toMatchObject({
      ok: true,
      ended: [{ attempt: { ending: { outcome: 'superseded' } } }],
    });
    expect(await world.show(TABLE)).toEqual(shown);
  });

  it('two catalogs of one name do not take the table back from each other', async () => {
    const world = aWorld(writing(layout));
    const first = world.head;
    await world.run(JOB, { at: AT, writesRows: 1 });
    world.commit({ environment: anAwsEnvironment({ state: 's3://acme-runyard/copy/' }) });
    await world.run(JOB, { at: AT, writesRows: 2 });
    const shown = await world.show(TABLE);
    world.checkouts.push(first);
    expect(kinds(await world.reconcile())).toContain('recover-table');
    await world.gc();
    expect(await world.show(TABLE)).toEqual(shown);
  });

  it.each([
    ['its marks', () => undefined],
    ['the marks of the first release', withoutNumbers],
  ])('a lost ledger is rebuilt from %s, once', async (_, age) => {
    const world = aWorld(writing(layout));
    await world.run(JOB, { at: AT, writesRows: 4 });
    const pointersOf = async () =>
      (await world.slices(TABLE)).flatMap(({ pointers }) => pointers.map(({ sequence: _, ...rest }) => rest));
    const [before, shown] = [await pointersOf(), await world.show(TABLE)];
    age(world);
    world.erase(STATE);
    world.calls.length = 0;
    const foreseen = await world.recover({ dryRun: true });
    expect(world.calls.filter(({ writes }) => writes)).toEqual([]);
    expect(await world.recover()).toEqual(foreseen);
    expect([kinds(foreseen), foreseen.notes.length]).toEqual([
      ['upload-code', 'add-job', 'recover-table', 'recover-job'],
      1,
    ]);
    expect(await pointersOf()).toEqual(before);
    expect(await world.recover()).toEqual({ steps: [], notes: [], problems: [] });
    expect(serviceWrites(world)).toEqual([]);

    await world.run(JOB, { at: AT, writesRows: 5 });
    await world.rollback(TABLE);
    expect(await world.show(TABLE)).toEqual(shown);
  });
});

describe('after the state is lost', () => {
  const ingest = (fields = {}) =>
    aJob({
      name: 'ingest',
      outputs: [anOutput({ table: 'silver.readings', partition: BY_DAY, partitionBy: ['site'] })],
      ...fields,
    });

  it.each([() => undefined, withoutNumbers])(
    'a consumer finds its input, and an older run time replaces nothing',
    async (age) => {
      const world = aWorld({ jobs: [ingest(), aJob({ inputs: [anInput(ingest())] })] });
      for (const at of ['2026-11-01', '2026-12-01']) await world.run('ingest', { at });
      await world.run(JOB, { at: '2026-12-01', writesRows: 12 });
      age(world);
      world.erase(STATE);
      const { ok, result } = await world.run(JOB, { at: '2026-11-01', writesRows: 11 });
      expect([ok, result?.ending.outcome, result?.pins.length]).toEqual([true, 'superseded', 1]);
      expect((await world.show(TABLE))?.rows).toHaveLength(12);
    },
  );

  it('a schedule runs what it has missed, and nothing that has run', async () => {
    const world = aWorld(writing({ partition: BY_DAY }, { schedule: { cron: '0 2 * * *', start: '2026-11-27' } }));
    world.script(JOB, {}, { endsAs: 'FAILED' });
    await world.reconcile({ wait: true });
    world.erase(STATE);
    world.advance('2d');
    const before = world.jobRuns().length;
    expect(await world.reconcile({ wait: true })).toMatchObject({ ok: true });
    expect(runTimesRun(world).slice(before).sort()).toEqual(['2026-11-28', '2026-12-02', '2026-12-03']);
  });

  it('a schedule without a start goes on from its last publication', async () => {
    const world = aWorld(writing({ partition: BY_DAY }, { schedule: '0 2 * * *' }));
    await world.reconcile({ wait: true });
    world.erase(STATE);
    world.advance('3d');
    await world.reconcile({ wait: true });
    expect(runTimesRun(world)).toEqual(['2026-12-01', '2026-12-02', '2026-12-03', '2026-12-04']);
  });

  it('what was dropped is not made again, and `backfill --missing` knows what is there', async () => {
    const world = aWorld(writing({ partition: BY_DAY }, { schedule: { cron: '0 2 * * *', start: '2026-11-29' } }));
    await world.reconcile({ wait: true });
    await world.drop(TABLE, { dt: '2026-11-30' });
    world.erase(STATE);
    expect((await world.recover()).notes[0]).toContain('1 run time of sensor-status, from 2026-11-30');
    await world.reconcile({ wait: true });
    expect([await days(world), world.jobRuns().length]).toEqual([['2026-11-29', '2026-12-01'], 3]);
    const { parts } = await world.backfill({ job: JOB, from: '2026-11-29', to: '2026-12-02', missing: true });
    expect(parts[0]?.runTimes).toEqual(['2026-11-30T02:00:00.000Z']);
  });

  it.each([
    [['2026-12-01'], ['2026-11-29', '2026-11-30', '2026-12-02']],
    [['2026-11-30', '2026-12-01', '2026-11-29'], ['2026-12-02']],
  ])('the latest run time is not made again when %j were dropped', async (dropped, left) => {
    const world = aWorld(writing({ partition: BY_DAY }, { schedule: { cron: '0 2 * * *', start: '2026-11-29' } }));
    await world.reconcile({ wait: true });
    for (const dt of dropped) await world.drop(TABLE, { dt });
    world.erase(STATE);
    world.advance('1d');
    await world.reconcile({ wait: true });
    expect([await days(world), world.jobRuns().length]).toEqual([left, 4]);
  });

  it('a job without outputs is not run again, and nor is one that a change triggers', async () => {
    const world = aWorld({
      jobs: [aJob({ schedule: '0 2 * * *', outputs: [] }), aJob({ name: 'once', trigger: 'change' })],
    });
    await world.reconcile({ wait: true });
    world.erase(STATE);
    world.advance('1h');
    expect(await world.reconcile({ wait: true })).toMatchObject({ ok: true });
    expect(world.jobRuns()).toHaveLength(2);
  });

  it.each([
    ['the same code', {}, undefined, ['SUCCESS']],
    ['other code', {}, 'print(2)', ['CANCELLED', 'SUCCESS']],
    ['other code and no outputs', { outputs: [] }, 'print(2)', ['SUCCESS', 'SUCCESS']],
  ])('a change is run once, though a job run of %s is going', async (_, fields, code, states) => {
    const world = aWorld({ jobs: [aJob({ trigger: 'change', ...fields })] });
    world.script(JOB, { takes: '2h' });
    await world.reconcile();
    world.erase(STATE);
    world.advance('1h');
    if (code) world.commit({ code: { [JOB]: code } });
    expect(await world.reconcile({ wait: true })).toMatchObject({ ok: true });
    expect(world.jobRuns().map(({ state }) => state)).toEqual(states);
  });

  it('a consumer is triggered by the publication that it never heard of', async () => {
    const consumer = aJob({
      trigger: 'inputs',
      inputs: [anInput(ingest())],
      outputs: [anOutput({ partition: BY_DAY })],
    });
    const world = aWorld({ jobs: [ingest({ schedule: '0 2 * * *' }), consumer] });
    await world.reconcile({ wait: true });
    world.advance('1d');
    await world.run('ingest');
    world.erase(STATE);
    await world.reconcile({ wait: true });
    expect([runTimesRun(world), runTimesRun(world, 'ingest').length]).toEqual([['2026-12-01', '2026-12-02'], 2]);
  });

  it('a triggered consumer that has run is not run again, and keeps its rollback', async () => {
    const consumer = aJob({
      trigger: 'inputs',
      inputs: [anInput(ingest())],
      outputs: [anOutput({ partition: BY_DAY })],
    });
    const world = aWorld({ jobs: [ingest({ schedule: '0 2 * * *' }), consumer] });
    world.script(JOB, { writesRows: 1 });
    await world.reconcile({ wait: true });
    await world.run(JOB, { at: '2026-12-01T02:00:00Z', writesRows: 2 });
    await world.rollback(TABLE);
    world.erase(STATE);
    await world.reconcile({ wait: true });
    expect([world.jobRuns(JOB).length, (await world.show(TABLE))?.rows.length]).toEqual([2, 1]);
  });

  it('a job run that is going is picked up, with its inputs', async () => {
    const world = aWorld({
      jobs: [ingest({ schedule: '0 2 * * *' }), aJob({ schedule: '0 2 * * *', inputs: [anInput(ingest())] })],
    });
    world.script(JOB, { takes: '2h' });
    await world.reconcile({ wait: true, timeoutMs: 600_000 });
    world.erase(STATE);
    const { ok, ended } = await world.reconcile({ wait: true });
    expect([ok, world.jobRuns().length]).toEqual([true, 2]);
    expect(ended).toMatchObject([
      { attempt: { ending: { outcome: 'published' }, pins: [{ table: 'silver.readings' }] } },
    ]);
  });

  it('a job run of other code is stopped, and its run time is run again after it', async () => {
    const world = aWorld(writing({}, { schedule: '0 2 * * *' }));
    world.script(JOB, { takes: '2h', writesRows: 1 }, { writesRows: 2 });
    await world.reconcile();
    world.erase(STATE);
    world.commit({ code: { [JOB]: 'print(2)' } });
    expect(await world.reconcile({ wait: true })).toMatchObject({ ok: true });
    expect(world.jobRuns().map(({ state }) => state)).toEqual(['CANCELLED', 'SUCCESS']);
    expect((await world.show(TABLE))?.rows).toHaveLength(2);
  });

  it('a publication that was cut short is named, and made again', async () => {
    const world = aWorld(writing({ partitionBy: ['site'] }, { schedule: '0 2 * * *' }));
    world.script(JOB, { partitions: Array.from({ length: 150 }, (_, site) => `site=${site}`) });
    world.crashAt('before', ({ name, args }) => name === 'tables.createPartitions' && args[1].length === 50);
    await expect(world.reconcile({ wait: true })).rejects.toThrow('Killed');
    world.erase(STATE);
    expect((await world.recover()).notes[0]).toContain('was cut short');
    await world.reconcile({ wait: true });
    expect(await days(world)).toEqual(['a', 'b']);
  });
});

it('lets no attempt that a backup has open bring back what was dropped since', async () => {
  const world = aWorld(writing({ partition: BY_DAY, retain: undefined }));
  await world.run(JOB, { at: '2026-11-30' });
  await world.run(JOB, { at: '2026-12-01', wait: false });
  const restore = world.backUp();
  await world.reconcile({ wait: true });
  for (const dt of ['2026-11-30', '2026-12-01']) await world.drop(TABLE, { dt });
  restore();
  await world.reconcile({ wait: true });
  await world.apply();
  expect(await days(world)).toEqual([]);
});

it('starts a consumer that a recovered table triggers on what its other input is now', async () => {
  const ingest = aJob({
    name: 'ingest',
    schedule: '0 2 * * *',
    outputs: [anOutput({ table: 'silver.readings', partition: BY_DAY })],
  });
  const sites = aJob({ name: 'sites', outputs: [anOutput({ name: 'sites', table: 'silver.sites' })] });
  const inputs = [anInput(ingest), anInput(sites)];
  const world = aWorld({ jobs: [ingest, sites, aJob({ trigger: 'inputs', inputs })] });
  await world.run('sites');
  await world.reconcile({ wait: true });
  const restore = world.backUp();
  world.advance('1d');
  const { result } = await world.run('sites');
  await world.run('ingest');
  restore();
  await world.reconcile({ wait: true });
  expect((await world.attempts(JOB)).at(-1)?.pins).toContainEqual(
    expect.objectContaining({ table: 'silver.sites', attemptId: result?.id }),
  );
});

it('starts a run that has rested on what its input is now, and not on what a backup says', async () => {
  const sites = aJob({ name: 'sites', outputs: [anOutput({ name: 'sites', table: 'silver.sites' })] });
  const world = aWorld({ jobs: [sites, aJob({ inputs: [anInput(sites), anOutsideInput({ waitFor: '_SUCCESS' })] })] });
  await world.run('sites');
  await world.run(JOB, { wait: false });
  world.advance('2d');
  await world.reconcile();
  const restore = world.backUp();
  const { result } = await world.run('sites');
  await world.store.put('s3://acme-raw/readings/_SUCCESS', '');
  restore();
  for (let pass = 0; pass < 2; pass++) await world.reconcile({ wait: true });
  expect(await world.attempts(JOB)).toMatchObject([{ pins: [{ attemptId: result?.id }] }]);
});

it('finishes no move of a backup that the table has gone past', async () => {
  const world = aWorld(writing());
  await world.run(JOB, { writesRows: 1 });
  world.crashAt('before', 'tables.updateTable');
  await expect(world.run(JOB, { writesRows: 2 })).rejects.toThrow('Killed');
  const restore = world.backUp();
  world.advance('1m');
  await world.run(JOB, { writesRows: 3 });
  restore();
  world.advance('2m');
  expect(await world.reconcile({ wait: true })).toMatchObject({ ok: true, open: [] });
  expect((await world.show(TABLE))?.rows).toHaveLength(3);
});

it('rebuilds a table whose pages are gone, but only when asked to', async () => {
  const world = aWorld(writing({ partition: BY_DAY }));
  await world.run(JOB);
  world.erase(world.ledger.layout.pages(TABLE));
  expect((await world.reconcile()).problems).toMatchObject([{ hint: expect.stringContaining('runyard recover') }]);
  expect(kinds(await world.recover())).toContain('recover-table');
  expect(await world.apply()).toMatchObject({ ok: true, steps: [] });
});

it('goes by the partitions where the table itself has been put back too', async () => {
  const world = aWorld(writing({ partition: BY_DAY, retain: undefined }));
  await world.run(JOB, { writesRows: 1 });
  const stored = world.tables.stored.get(TABLE);
  const [restore, { table }] = [world.backUp(), stored];
  await world.run(JOB, { writesRows: 2 });
  restore();
  stored.table = table;
  for (const step of ['recover-table', 'repair-table']) expect(kinds(await world.apply())).toContain(step);
  expect([(await world.show(TABLE))?.rows.length, stored.table.parameters['runyard:sequence']]).toEqual([2, '2']);
});

it.each(['lost', 'restored'])('lets no dropped column return as another type once the ledger is %s', async (fate) => {
  const withExtra = (extra?: string) =>
    writing({ partition: BY_DAY, columns: { status: 'string', ...(extra && { extra }) }, allowBreakingChange: true });
  const world = aWorld(withExtra());
  await world.run(JOB, { at: '2026-11-20' });
  const restore = world.backUp();
  world.commit(withExtra('bigint'));
  await world.run(JOB, { at: '2026-11-21' });
  world.commit(withExtra());
  await world.run(JOB, { at: '2026-11-22' });
  if (fate === 'lost') world.erase(STATE);
  else restore();
  world.commit(withExtra('string'));
  expect((await world.run(JOB, { at: '2026-11-23' })).problems).toMatchObject([
    { message: expect.stringContaining('extra changes from bigint to string') },
  ]);
  expect(await days(world)).toEqual(['2026-11-20', '2026-11-21', '2026-11-22']);
});

describe('a table that has lost its marks, and has `adopt`,', () => {
  const stripped = async () => {
    const world = aWorld(writing({ partitionBy: ['site'], adopt: true }));
    await world.run(JOB, { at: '2026-11-20', writesRows: 1 });
    const restore = world.backUp();
    await world.run(JOB, { at: '2026-11-22', writesRows: 2 });
    world.tables.stored.get(TABLE).table.parameters = {};
    return { world, restore, shown: await world.show(TABLE) };
  };

  it.each(['lost', 'restored'])('goes by those of its partitions when the ledger is %s', async (fate) => {
    const { world, restore, shown } = await stripped();
    if (fate === 'lost') {
      world.erase(STATE);
      await world.recover();
    } else restore();
    const { result } = await world.run(JOB, { at: '2026-11-21', writesRows: 3 });
    expect([result?.ending.outcome, await world.show(TABLE)]).toEqual(['superseded', shown]);
    await world.apply();
    expect(world.tables.stored.get(TABLE).table.parameters['runyard:sequence']).toBe('2');
  });
});
