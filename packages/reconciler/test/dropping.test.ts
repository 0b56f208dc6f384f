import { aJob, anInput, anOutput, aWorld, BY_DAY, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { PortError } from '../src/index.ts';

const [JOB, TABLE, ROOT] = ['sensor-status', 'gold.sensor_status', 's3://acme-lake/warehouse/gold/sensor_status/'];
const BY_SITE = { partition: BY_DAY, partitionBy: ['site'] };
const writing = (output, job = {}) => ({ jobs: [aJob({ outputs: [anOutput(output)], ...job })] });
const partitions = async (world: World) => (await world.show(TABLE))?.partitions.map(({ values }) => values.join('/'));
const dataFiles = (world: World) => world.store.below(ROOT).filter((file) => file.endsWith('.parquet'));

async function twoDays(output = {}) {
  const world = aWorld(writing({ ...BY_SITE, ...output }));
  for (const at of ['2026-11-30', '2026-12-01']) await world.run(JOB, { at });
  await world.apply();
  return world;
}

describe('drop', () => {
  it.each([
    [{ dt: '2026-11-30' }, ['2026-12-01/a', '2026-12-01/b']],
    [{ DT: '2026-11-30', site: 'a' }, ['2026-11-30/b', '2026-12-01/a', '2026-12-01/b']],
    [{ site: 'a' }, ['2026-11-30/b', '2026-12-01/b']],
  ])('takes %o from readers, and a rollback undoes that until gc', async (partition, left) => {
    const world = await twoDays();
    const before = await world.show(TABLE);
    await world.drop(TABLE, partition);
    expect(await world.apply()).toMatchObject({ ok: true, steps: [] });
    expect([await partitions(world), (await world.gc()).deleted]).toEqual([left, []]);
    await world.rollback(TABLE, { partition });
    expect(await world.show(TABLE)).toEqual(before);

    await world.drop(TABLE, partition);
    expect(await world.drop(TABLE, partition)).toEqual([]);
    world.advance('7d');
    await world.gc();
    expect([dataFiles(world).length, (await world.show(TABLE))?.rows.length]).toEqual([left.length, 3 * left.length]);
    await expect(world.rollback(TABLE, { partition })).rejects.toThrow(/deleted by `gc`|are gone/);
  });

  it.each([
    [BY_SITE, {}, /never the whole table/],
    [{}, {}, /never the whole table/],
    [BY_SITE, { day: '2026-12-01' }, /no partition key "day"/],
    [BY_SITE, { dt: '2026-01-01' }, /no partition with dt=2026-01-01/],
  ])('in %o refuses %o', async (output, partition, why) => {
    const world = aWorld(writing(output));
    await world.run(JOB);
    await expect(world.drop(TABLE, partition)).rejects.toThrow(why);
  });

  it.each(['all', 'written'])(
    'stays until an attempt that began after it publishes, with `replace: %s`',
    async (replace) => {
      const world = await twoDays({ replace });
      await world.run(JOB, { at: '2026-12-01', wait: false });
      await world.drop(TABLE, { dt: '2026-12-01', site: 'a' });
      await world.reconcile({ wait: true });
      expect(await partitions(world)).not.toContain('2026-12-01/a');
      await world.run(JOB, { at: '2026-12-01' });
      expect(await partitions(world)).toContain('2026-12-01/a');
    },
  );

  it('over several days lets no rollback of other partitions take all of those days back', async () => {
    const world = await twoDays();
    for (const at of ['2026-11-30', '2026-12-01']) await world.run(JOB, { at, writesRows: 5 });
    await world.drop(TABLE, { site: 'a' });
    await expect(world.rollback(TABLE, { partition: { site: 'b' } })).rejects.toThrow('covers 2 publications');
    expect((await world.show(TABLE))?.rows).toHaveLength(10);
  });

  it('over several days is undone after other moves, and leaves an earlier drop in force', async () => {
    const world = await twoDays();
    await world.run(JOB, { at: '2026-11-29' });
    for (const partition of [{ dt: '2026-11-29', site: 'a' }, { site: 'a' }, { site: 'b' }]) {
      await world.drop(TABLE, partition);
      world.advance('1m');
    }
    await world.run(JOB, { at: '2026-11-28', partitions: ['site=a'] });
    await world.rollback(TABLE, { partition: { site: 'a' } });
    expect(await partitions(world)).toEqual(['2026-11-28/a', '2026-11-30/a', '2026-12-01/a']);
  });

  it('costs no earlier version while it can be undone', async () => {
    const world = aWorld(writing({ partition: BY_DAY }));
    for (const writesRows of [1, 2]) await world.run(JOB, { writesRows });
    world.advance('30d');
    await world.drop(TABLE, { dt: '2026-12-01' });
    world.advance('6d');
    expect((await world.gc()).deleted).toEqual([]);
    world.advance('1d');
    expect((await world.gc()).deleted).toHaveLength(2);
  });

  it('is put right again if the partition comes back by itself', async () => {
    const world = await twoDays();
    const stored = world.tables.stored.get(TABLE);
    const before = new Map(stored.partitions);
    await world.drop(TABLE, { dt: '2026-11-30' });
    stored.partitions = before;
    await world.reconcile();
    expect(await partitions(world)).toEqual(['2026-12-01/a', '2026-12-01/b']);
  });

  it('holds a run that needs the partition, and gives one only what is left of it', async () => {
    const [producer] = writing(BY_SITE).jobs;
    const inputs = [anInput(producer)];
    const reader = aJob({ name: 'reader', inputs, outputs: [], spark: { args: ['${{ inputs.status.locations }}'] } });
    const world = aWorld({ jobs: [producer, reader] });
    await world.run(JOB);
    await world.drop(TABLE, { site: 'a' });
    expect((await world.run('reader')).result?.pins.map(({ location }) => location.slice(-7))).toEqual(['site=b/']);
    await world.drop(TABLE, { site: 'b' });
    expect((await world.run('reader')).waiting).toMatchObject([
      { stuck: true, reason: `${TABLE} dt=2026-12-01 was dropped` },
    ]);
  });
});

describe('expireAfter', () => {
  const daily = (output, expireAfter?: string) =>
    writing({ ...output, expireAfter }, { schedule: { cron: '0 2 * * *', start: '2026-11-28' } });

  it.each(['reconcile', 'gc'])(
    'takes a partition that long after its run time, in %s, and gc its files after `retain`',
    async (command) => {
      const world = aWorld(daily({ partition: BY_DAY }, '5d'));
      await world.reconcile({ wait: true });
      world.commit({ jobs: [{ ...daily({ partition: BY_DAY }, '5d').jobs[0], suspend: true }] });
      await world.apply();
      world.clock.advanceTo('2026-12-04T01:59:00Z');
      await world[command]();
      expect(await partitions(world)).toEqual(['2026-11-29', '2026-11-30', '2026-12-01']);
      expect(dataFiles(world)).toHaveLength(4);
      world.advance('7d');
      await world.gc();
      expect([await partitions(world), dataFiles(world).length]).toEqual([[], 3]);
    },
  );

  it('goes by each partition with `replace: written`, and deletes only its folder', async () => {
    const world = aWorld(
      writing({ partitionBy: ['site'], replace: 'written', expireAfter: '10d', retain: { for: '1h' } }),
    );
    await world.run(JOB, { at: '2026-11-25' });
    await world.run(JOB, { at: '2026-12-01', partitions: ['site=b', 'site=c'] });
    world.advance('5d');
    await world.reconcile();
    world.advance('1h');
    await world.gc();
    expect([await partitions(world), dataFiles(world).length]).toEqual([['b', 'c'], 2]);
  });

  it('is named by a rollback that it will undo', async () => {
    const world = aWorld(daily({ partition: BY_DAY }, '2d'));
    await world.reconcile({ wait: true });
    await world.gc();
    await world.drop(TABLE, { dt: '2026-12-01' });
    for (const dt of ['2026-12-01', '2026-11-28']) await world.rollback(TABLE, { partition: { dt } });
    expect(world.events.filter(({ kind }) => kind === 'warning')).toMatchObject([
      { message: expect.stringContaining('dt=2026-11-28 is past `expireAfter`') },
    ]);
  });

  it('counts only once it is deployed', async () => {
    const world = aWorld(daily({ partition: BY_DAY }));
    await world.reconcile({ wait: true });
    world.commit(daily({ partition: BY_DAY }, '1h'));
    expect((await world.gc()).expired).toEqual([]);
    expect((await world.plan()).steps.filter(({ kind }) => kind === 'drop-partitions')).toHaveLength(4);
    expect(await partitions(world)).toHaveLength(4);
  });
});

describe('gc --table --now', () => {
  const erase = (world: World, options = {}) => world.gc({ table: TABLE, now: true, ...options });

  it.each(['all', 'written'])('leaves only the files that readers see, with `replace: %s`', async (replace) => {
    const other = aJob({ name: 'other', outputs: [anOutput({ table: 'gold.other' })] });
    const world = aWorld({
      jobs: [...writing({ ...BY_SITE, replace, checks: [{ notNull: ['status'] }] }).jobs, other],
    });
    for (const script of [
      {},
      { offendingRows: 1 },
      { endsAs: 'FAILED' },
      { partitions: ['site=b', 'site=c', 'site=d'] },
    ]) {
      await world.run(JOB, { at: '2026-12-01', ...script });
      await world.run('other');
    }
    await world.drop(TABLE, { site: 'd' });
    const [shown, others] = [await world.show(TABLE), world.store.below(ROOT.replace('sensor_status', 'other'))];
    const foreseen = await erase(world, { dryRun: true });
    const { deleted, spared } = await erase(world);
    expect([new Set(deleted), spared]).toEqual([new Set(foreseen.deleted), []]);
    const left = world.store.below(ROOT).filter((file) => !file.endsWith('_SUCCESS'));
    expect(left).toEqual(shown.partitions.map(({ location }) => `${location}part-00000.parquet`).sort());
    expect([await world.show(TABLE), world.store.below(ROOT.replace('sensor_status', 'other'))]).toEqual([
      shown,
      others,
    ]);
  });

  it('spares and names what an open attempt holds, and what the ledger does not know', async () => {
    const [producer] = writing({}).jobs;
    const world = aWorld({ jobs: [producer, aJob({ name: 'reader', inputs: [anInput(producer)], outputs: [] })] });
    await world.run(JOB);
    await world.run(JOB);
    world.erase('s3://acme-runyard/prod/');
    await world.run('reader', { wait: false, takes: '1h' });
    await world.run(JOB);
    const { deleted, spared } = await erase(world);
    expect([deleted, dataFiles(world).length]).toEqual([[], 3]);
    expect(spared.map(({ reason }) => reason)).toEqual([
      expect.stringMatching(/^the open attempt \S+ of reader holds it$/),
      expect.stringContaining('the ledger has no record of it'),
    ]);
  });

  it.each(['record', 'pages'])('erases the versions that were given up with its lost %s', async (what) => {
    const world = aWorld(writing({}));
    for (const writesRows of [1, 2]) await world.run(JOB, { writesRows });
    const { layout } = world.ledger;
    world.erase(what === 'record' ? layout.record('tables', TABLE) : layout.pages(TABLE));
    await world.recover();
    expect(await erase(world)).toMatchObject({ spared: [], problems: [] });
    expect([dataFiles(world).length, (await world.show(TABLE))?.rows.length]).toEqual([1, 2]);
  });

  it('takes no selection of jobs, which would leave data unerased and unnamed', async () => {
    await expect(erase(await twoDays(), { jobs: new Set() })).rejects.toThrow('takes no selection');
  });

  it('takes one table that exists', async () => {
    const world = await twoDays();
    await expect(world.gc({ now: true })).rejects.toThrow('takes one table');
    await expect(erase(world, { table: 'gold.sensor_stats' })).rejects.toThrow('Nothing has been published');
  });
});

it('prunes no page of a record that was written though the reply was lost', async () => {
  const world = aWorld(writing({ retain: { versions: 1, for: '0s' } }));
  for (const writesRows of [1, 2]) await world.run(JOB, { writesRows });
  const mend = world.intercept(async ({ name, args }, proceed) => {
    const reply = await proceed();
    if (name !== 'store.put' || !args[0].includes('/open/tables/')) return reply;
    mend();
    throw new PortError('transient', 'The reply was lost');
  });
  await world.gc();
  expect(await world.gc()).toMatchObject({ deleted: [{ table: TABLE }], problems: [] });
});

it('prunes the manifests and pages that nothing needs, and can still roll back', async () => {
  const world = aWorld(writing({ retain: { versions: 2, for: '0s' } }));
  for (const writesRows of [1, 2, 3, 4]) await world.run(JOB, { writesRows });
  await world.gc();
  const { layout } = world.ledger;
  expect([layout.manifests, layout.pages(TABLE)].map((folder) => world.store.below(folder).length)).toEqual([2, 1]);
  await world.rollback(TABLE);
  expect((await world.show(TABLE))?.rows).toHaveLength(3);
});
