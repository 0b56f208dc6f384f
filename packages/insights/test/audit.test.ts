import { aJob, anApplication, anAwsEnvironment, anOutput, aWorld, BY_DAY, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { costOf, historyOf, whyTable } from '../src/index.ts';
import { aChain, snapshotOf } from './worlds.ts';

const why = async (world: World, table: string, options = {}) =>
  whyTable(await snapshotOf(world), table, { limit: 3, ...options });
const history = async (world: World, job: string, options = {}) =>
  historyOf(await snapshotOf(world), job, { limit: 20, ...options });
const idsOf = async (world: World, job: string) => (await world.attempts(job)).map(({ id }) => id);

describe('why', () => {
  it('names `recover` where the ledger is behind the table, and does not deny its data', async () => {
    const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ partition: BY_DAY })] })] });
    const ofDay = (dt: string) => why(world, 'gold.sensor_status', { partition: { dt } });
    await world.run('sensor-status', { at: '2026-11-20' });
    await expect(ofDay('2026-11-21')).rejects.toThrow('has no partition');
    const restore = world.backUp();
    for (const at of ['2026-11-20', '2026-11-21']) await world.run('sensor-status', { at });
    restore();
    expect((await ofDay('2026-11-20')).notes).toEqual([expect.stringContaining('runyard recover')]);
    await expect(ofDay('2026-11-21')).rejects.toThrow('runyard recover');
    world.erase(world.catalog.environment.state);
    await expect(ofDay('2026-11-20')).rejects.toThrow('runyard recover');
  });

  it('goes upstream by the pins, and not by what the inputs are now', async () => {
    const world = aWorld({ jobs: [...aChain()] });
    await world.reconcile({ wait: true });
    const { commit } = world.head.repository;
    world.commit({ code: { raw: 'changed' } });
    await world.run('raw');
    const [pinned] = await idsOf(world, 'raw');
    expect(await why(world, 'LAKE.report')).toMatchObject({
      data: [{ slice: 'dt=2026-12-01', rows: 3 }],
      lineage: [
        { job: 'report', commit, jobRunId: world.jobRuns('report')[0].id },
        { job: 'clean', inputs: [{ attemptId: pinned, change: 'republished' }] },
        { job: 'raw', attemptId: pinned, commit },
      ],
      notes: [],
    });
  });

  it('says what readers saw at each time, through a rollback and after gc', async () => {
    const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ retain: { versions: 1, for: '0s' } })] })] });
    for (const writesRows of [1, 2]) {
      await world.run('sensor-status', { writesRows });
      world.advance('1h');
    }
    await world.rollback('gold.sensor_status');
    world.advance('1h');
    await world.run('sensor-status', { writesRows: 3 });
    world.advance('30d');
    await world.gc();
    const at = (time: string) => why(world, 'gold.sensor_status', { at: `2026-12-01T${time}` });
    await expect(at('02:00')).rejects.toThrow('Readers saw nothing');
    expect(await at('03:30')).toMatchObject({
      data: [{ rows: 1, rollback: undefined }],
      lineage: [{ collected: true }],
    });
    expect((await at('04:30')).data).toMatchObject([{ rows: 2 }]);
    expect((await at('05:30')).data).toMatchObject([{ rows: 1, rollback: { requestedBy: 'tester' } }]);
    expect((await at('06:30')).data).toMatchObject([{ rows: 3 }]);
  });

  it('tells apart the attempts behind the partitions of one day', async () => {
    const outputs = [anOutput({ partition: BY_DAY, partitionBy: ['site'], replace: 'written' })];
    const world = aWorld({ jobs: [aJob({ schedule: '@daily', outputs })] });
    await world.run('sensor-status', { partitions: ['site=a', 'site=b'] });
    await world.run('sensor-status', { partitions: ['site=b'] });
    const [first, second] = await idsOf(world, 'sensor-status');
    const of = (partition: object, limit = 3) => why(world, 'gold.sensor_status', { partition, limit });
    expect((await of({ site: 'a' })).data).toMatchObject([{ attemptId: first }]);
    expect(await of({ dt: '2026-12-01' }, 1)).toMatchObject({ data: [{ attemptId: second }], omitted: 1 });
    await expect(of({ site: 'z' })).rejects.toThrow('has no partition with site=z');
    await expect(of({ sight: 'a' })).rejects.toThrow('no partition key "sight"');
  });

  it('says so when someone has moved the table', async () => {
    const world = aWorld();
    await world.run('sensor-status');
    const live = (await world.tables.getTable('gold.sensor_status'))!;
    await world.tables.updateTable({ ...live, format: 'parquet', location: 's3://elsewhere/' }, live);
    expect((await why(world, 'gold.sensor_status')).notes).toEqual([expect.stringContaining('does not point where')]);
  });
});

describe('history', () => {
  it('puts changes, attempts, rollbacks and skips in one order', async () => {
    const world = aWorld({ jobs: [aJob({ schedule: { cron: '@daily', start: '2026-11-28' } })] });
    await world.reconcile({ wait: true });
    world.advance('1h');
    await world.run('sensor-status');
    world.advance('1h');
    await world.rollback('gold.sensor_status');
    const change = { id: 'abc', author: 'Ana', subject: 'Count', at: '2026-12-01T03:30:00.000Z' };
    const git = { commit: () => undefined, changesTo: async () => [change] };
    expect((await history(world, 'sensor-status', { git })).entries).toMatchObject([
      { kind: 'rollback', requestedBy: 'tester' },
      { kind: 'attempt', origin: 'run', requestedBy: 'tester' },
      { kind: 'change', author: 'Ana' },
      { kind: 'attempt', origin: 'schedule', outcome: 'published' },
      { kind: 'skip', from: '2026-11-28T00:00:00.000Z', through: '2026-11-30T00:00:00.000Z' },
    ]);
    expect(await history(world, 'sensor-status', { limit: 1 })).toMatchObject({
      entries: [{ kind: 'rollback' }],
      more: true,
    });
  });
});

it("keeps a job's past within reach after it is renamed, and after it is removed", async () => {
  const world = aWorld({ jobs: [aJob({ name: 'old' })] });
  await world.run('old');
  world.commit({ jobs: [aJob({ name: 'new', renamedFrom: 'old' })] });
  expect(await history(world, 'new')).toMatchObject({ entries: [{ job: 'old' }] });
  await world.apply();
  expect(await history(world, 'old')).toMatchObject({ job: 'new', removed: false, entries: [{ job: 'old' }] });
  world.commit({ jobs: [] });
  await world.apply();
  expect(await history(world, 'new')).toMatchObject({ removed: true, entries: [{ job: 'old' }] });
  expect((await why(world, 'gold.sensor_status')).lineage).toMatchObject([{ job: 'old' }]);
});

it('suggests the job or the table that was meant', async () => {
  const world = aWorld();
  await expect(history(world, 'sensor-stauts')).rejects.toMatchObject({ hint: 'Did you mean "sensor-status"?' });
  await expect(history(world, 'gold.sensor_status')).rejects.toMatchObject({ hint: 'Did you mean "sensor-status"?' });
  for (const typed of ['gold.sensor_stats', 'sensor_status', 'sensor-status']) {
    await expect(why(world, typed)).rejects.toMatchObject({ hint: 'Did you mean "gold.sensor_status"?' });
  }
  await expect(why(world, 'gold.sensor_status')).rejects.toThrow('has not been published');
});

describe('cost', () => {
  // The stand-in bills 4 vCPUs and 16 GB for as long as a job run takes.
  const [X86_HOUR, ARM_HOUR] = [4 * 0.052624 + 16 * 0.0057785, 4 * 0.042094 + 16 * 0.004628];
  const cost = async (world: World, from = '2026-01-01T00:00:00.000Z') => costOf(await snapshotOf(world), { from });

  it("sums by job, application and owner, at each architecture's prices", async () => {
    const world = aWorld({
      applications: [anApplication(), anApplication({ name: 'arm', architecture: 'ARM64' })],
      jobs: [aJob({ name: 'a', owner: '@team', outputs: [] }), aJob({ name: 'b', application: 'arm', outputs: [] })],
    });
    await world.run('a', { takes: '1h', endsAs: 'FAILED' });
    const later = world.clock.now();
    await world.run('a', { takes: '1h', at: '2020-01-01T00:00' });
    await world.run('b', { takes: '1h' });
    const dollars = (amount: number) => expect.closeTo(amount, 2);
    expect(await cost(world)).toMatchObject({
      total: { attempts: 3, estimatedDollars: dollars(2 * X86_HOUR + ARM_HOUR), unpublishedDollars: dollars(X86_HOUR) },
      jobs: [
        { name: 'a', attempts: 2 },
        { name: 'b', estimatedDollars: dollars(ARM_HOUR) },
      ],
      applications: [{ name: 'etl' }, { name: 'arm' }],
      owners: [{ name: '@team', estimatedDollars: dollars(2 * X86_HOUR) }, { name: '' }],
    });
    expect((await cost(world, later)).total).toMatchObject({ attempts: 2, unpublishedDollars: 0 });
  });

  it("counts the run that checks the rows, at the environment's own prices", async () => {
    const world = aWorld({
      environment: anAwsEnvironment({ prices: { vcpuHour: 15, memoryGbHour: 0 } }),
      jobs: [aJob({ outputs: [anOutput({ checks: [{ unique: ['status'] }] })] })],
    });
    await world.run('sensor-status');
    expect((await cost(world)).total.estimatedDollars).toBeCloseTo(2);
  });
});

it('tells who dropped a partition, and what readers saw before that', async () => {
  const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ partition: BY_DAY })] })] });
  const { result } = await world.run('sensor-status');
  const before = world.clock.now();
  world.advance('1h');
  await world.drop('gold.sensor_status', { dt: '2026-12-01' });
  const snapshot = await snapshotOf(world);
  const whyAt = (at?: string) =>
    whyTable(snapshot, 'gold.sensor_status', { partition: { dt: '2026-12-01' }, at, limit: 5 });
  const { entries } = await historyOf(snapshot, 'sensor-status', { limit: 1 });
  expect(entries).toMatchObject([{ kind: 'drop', slice: 'dt=2026-12-01', requestedBy: 'tester' }]);
  await expect(whyAt()).rejects.toThrow('dt=2026-12-01 was dropped at');
  expect((await whyAt(before)).data).toMatchObject([{ attemptId: result?.id, rows: 3 }]);
});

it('does not say that readers saw nothing at a time that a lost ledger had', async () => {
  const world = aWorld();
  await world.run('sensor-status');
  world.advance('2d');
  world.erase(world.catalog.environment.state);
  await world.recover();
  await expect(why(world, 'gold.sensor_status', { at: '2026-12-02' })).rejects.toMatchObject({
    message: expect.stringContaining('does not know what readers saw'),
    hint: expect.stringContaining('was recovered at 2026-12-03'),
  });
});
