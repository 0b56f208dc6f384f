// What the simulation found where a lost or restored ledger meets something else (P9).
import { aJob, anOutput, aWorld, BY_DAY, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { PortError } from '../src/index.ts';

const [JOB, TABLE, STATE] = ['sensor-status', 'gold.sensor_status', 's3://acme-runyard/prod/'];
const writing = (output = {}) => ({ jobs: [aJob({ outputs: [anOutput(output)] })] });
const partitions = async (world: World) => (await world.show(TABLE))?.partitions.map(({ values }) => values.join('/'));

it("recovers a partition that someone has pointed at its attempt's own folder", async () => {
  const world = aWorld(writing({ partitionBy: ['site'] }));
  await world.run(JOB, { partitions: ['site=a'] });
  const shown = await world.show(TABLE);
  for (const partition of world.tables.stored.get(TABLE).partitions.values())
    partition.location = partition.location.replace('site=a/', '');
  world.erase(STATE);
  expect(await world.apply()).toMatchObject({ ok: true });
  expect(await world.show(TABLE)).toEqual(shown);
  expect(await world.run(JOB)).toMatchObject({ ok: true });
});

it('leaves a partition that someone has added to a table that it has recovered', async () => {
  const world = aWorld(writing({ partitionBy: ['site'] }));
  await world.run(JOB);
  const theirs = { values: ['theirs'], location: 's3://acme-other/exports/', parameters: {} };
  await world.tables.createPartitions(await world.tables.getTable(TABLE), [theirs]);
  world.erase(STATE);
  expect(await world.run(JOB)).toMatchObject({ ok: true });
  expect(await partitions(world)).toEqual(['a', 'b', 'theirs']);
});

describe('an attempt that a backup has open', () => {
  it.each(['all', 'written'])(
    'does not bring back a dropped partition of its own, with `replace: %s`',
    async (replace) => {
      const world = aWorld(writing({ partitionBy: ['site'], replace }));
      await world.run(JOB, { wait: false });
      const restore = world.backUp();
      await world.reconcile({ wait: true });
      await world.drop(TABLE, { site: 'b' });
      restore();
      await world.reconcile({ wait: true });
      expect(await partitions(world)).toEqual(['a']);
    },
  );

  it('does not bring back a dropped partition that had an earlier run time', async () => {
    const world = aWorld(writing({ partition: BY_DAY }));
    await world.run(JOB, { at: '2026-12-01T01:00:00Z', wait: false });
    await world.run(JOB, { at: '2026-12-01T02:00:00Z', wait: false, takes: '1h' });
    const restore = world.backUp();
    await world.reconcile({ wait: true, timeoutMs: 600_000 });
    await world.drop(TABLE, { dt: '2026-12-01' });
    restore();
    await world.reconcile({ wait: true });
    expect(await partitions(world)).toEqual([]);
  });
});

it.each(['drop', 'rollback'])('a job run that the ledger has missed does not undo a %s', async (command) => {
  const world = aWorld({ jobs: [aJob({ schedule: '0 2 * * *', outputs: [anOutput({ partition: BY_DAY })] })] });
  await world.reconcile({ wait: true });
  await world.run(JOB, { at: '2026-12-01', writesRows: 1 });
  const restore = world.backUp();
  world.advance('1m');
  await world.run(JOB, { at: '2026-12-01', writesRows: 7, takes: '1h', wait: false });
  restore();
  world.advance('5m');
  await (command === 'drop' ? world.drop(TABLE, { dt: '2026-12-01' }) : world.rollback(TABLE));
  const shown = await world.show(TABLE);
  await world.recover();
  await world.reconcile({ wait: true });
  expect(await world.show(TABLE)).toEqual(shown);
});

it('does not take a run time for done because older data was dropped', async () => {
  const world = aWorld({ jobs: [aJob({ schedule: '0 2 * * *', outputs: [anOutput({ partitionBy: ['site'] })] })] });
  await world.run(JOB, { at: '2026-11-30' });
  world.erase(STATE);
  await world.drop(TABLE, { site: 'a' });
  await world.reconcile({ wait: true });
  expect(world.jobRuns().map(({ tags }) => tags['runyard:run-time'].slice(0, 10))).toEqual([
    '2026-11-30',
    '2026-12-01',
  ]);
});

it('skips nothing when a listing shows a job run that has ended in an unknown state', async () => {
  const world = aWorld({ jobs: [aJob({ schedule: { cron: '0 * * * *', catchUp: 'all' }, outputs: [anOutput()] })] });
  await world.apply();
  world.advance('2h');
  await world.run(JOB, { at: '2026-12-01T05:00:00Z' });
  world.intercept(async ({ name }, proceed) =>
    name === 'engine.listRuns' ? (await proceed()).map((run) => ({ ...run, state: 'MIGRATING' })) : proceed(),
  );
  await world.reconcile({ wait: true });
  expect(await world.ledger.skips(JOB)).toEqual([]);
  expect(world.jobRuns()).toHaveLength(3);
});

it('picks up only the retry when the attempt before it shows an unknown state', async () => {
  const world = aWorld({ jobs: [aJob({ schedule: '0 2 * * *', retries: 1 })] });
  world.script(JOB, { endsAs: 'FAILED' }, { takes: '2h' });
  await world.reconcile({ wait: true, timeoutMs: 1_800_000 });
  world.erase(STATE);
  const blur = (run) => (run.state === 'FAILED' ? { ...run, state: 'MIGRATING' } : run);
  const mend = world.intercept(async ({ name }, proceed) => {
    const reply = await proceed();
    return name === 'engine.listRuns' ? reply.map(blur) : name === 'engine.getRun' ? blur(reply) : reply;
  });
  await world.reconcile();
  mend();
  await world.reconcile({ wait: true });
  expect(world.jobRuns().map(({ state }) => state)).toEqual(['FAILED', 'SUCCESS']);
});

it('keeps the commit of a table that is recovered with all its partitions dropped', async () => {
  const world = aWorld(writing({ partition: BY_DAY }));
  await world.run(JOB, { at: '2026-11-30' });
  await world.drop(TABLE, { dt: '2026-11-30' });
  world.erase(STATE);
  await world.recover();
  expect((await world.ledger.open()).tables.get(TABLE).schema.commit).toBe(world.head.repository.commit);
});

it("keeps what a branch has queued in an empty ledger, when the job's first deploy fails", async () => {
  const world = aWorld({ jobs: [aJob({ maxRunning: 1 })] });
  const from = world.branch({ code: { [JOB]: 'print(2)' } });
  for (const at of ['2026-11-29', '2026-11-30']) await world.run(JOB, { at, from, wait: false });
  const mend = world.intercept(({ name, args }, proceed) =>
    name === 'store.put' && args[0].includes('/code/') ? Promise.reject(new PortError('transient', 'Slow')) : proceed(),
  );
  expect(await world.reconcile()).toMatchObject({ ok: false });
  mend();
  await world.reconcile({ wait: true });
  expect(await world.ledger.skips(JOB)).toEqual([]);
  expect(world.jobRuns()).toHaveLength(2);
});
