// `status` never says ok for a table that is held, or whose data has not come.
import { aJob, anInput, anOutput, anOutsideInput, aWorld, BY_DAY, type JobOptions, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { statusOf } from '../src/index.ts';
import { snapshotOf } from './worlds.ts';

const job = (name: string, options: JobOptions = {}, partition = {}) =>
  aJob({ name, schedule: '0 2 * * *', outputs: [anOutput({ table: `lake.${name}`, partition })], ...options });
const triggered = (name: string, source, options: JobOptions = {}) =>
  job(name, { schedule: undefined, trigger: 'inputs', inputs: [anInput(source)], ...options });
const jobs = async (world: World) =>
  Object.fromEntries((await statusOf(await snapshotOf(world))).jobs.map((each) => [each.name, each]));
const states = async (world: World) =>
  Object.values(await jobs(world))
    .map(({ name, state }) => `${name} ${state}`)
    .sort();
const heard = (world: World) => world.alerts.received.map(({ job, kind, state }) => `${job} ${kind} ${state}`);
const nextDay = async (world: World) => {
  world.advance('1d');
  await world.reconcile({ wait: true });
};

describe('jobs with `trigger: inputs`', () => {
  const chain = (options: JobOptions = {}) => {
    const raw = job('raw', {
      inputs: [anOutsideInput({ location: 's3://landing/${{ run.date }}/', waitFor: '_SUCCESS' })],
      ...options,
    });
    const clean = triggered('clean', raw);
    return [raw, clean, triggered('report', clean, { deadline: '30m' })];
  };
  const published = async () => {
    const world = aWorld({ jobs: chain() });
    world.store.write('s3://landing/2026-12-01/_SUCCESS', '');
    await world.reconcile({ wait: true });
    expect(await states(world)).toEqual(['clean ok', 'raw ok', 'report ok']);
    return world;
  };

  it.each([
    ['stuck', () => undefined],
    ['suspended', (world: World) => world.commit({ jobs: chain({ suspend: true }) })],
    [
      'failed',
      (world: World) => {
        world.store.write('s3://landing/2026-12-02/_SUCCESS', '');
        world.script('raw', { endsAs: 'FAILED' });
      },
    ],
  ])('are not ok behind a producer that is %s, which names their tables', async (state, spoil) => {
    const world = await published();
    spoil(world);
    await nextDay(world);
    expect(await jobs(world)).toMatchObject({
      raw: { state, trouble: { holdsUp: ['lake.clean', 'lake.report'] } },
      clean: { state: 'stuck', heldUpBy: 'raw' },
      report: { state: 'late', heldUpBy: 'raw', late: [{ runTime: '2026-12-02T02:00:00.000Z' }] },
    });
  });

  it('are not ok once their producer has been busy with a run time for hours', async () => {
    const raw = job('raw');
    const world = aWorld({ jobs: [raw, triggered('clean', raw)] });
    await world.reconcile({ wait: true });
    world.script('raw', { endsAs: 'never' });
    world.advance('23h');
    await world.reconcile();
    expect(await states(world)).toEqual(['clean ok', 'raw running']);
    world.advance('10h');
    await world.reconcile();
    expect(await states(world)).toEqual(['clean waiting', 'raw running']);
    expect((await jobs(world)).clean.waiting).toEqual([
      { runTime: '2026-12-02T02:00:00.000Z', reason: 'raw has not published it', stuck: false },
    ]);
  });

  it('are not ok once that run time is cancelled, nor when passes have stopped', async () => {
    const world = await published();
    await nextDay(world);
    await world.cancel('raw');
    expect(await states(world)).toEqual(['clean cancelled', 'raw cancelled', 'report cancelled']);
    world.advance('2d');
    expect(await states(world)).toEqual(['clean due', 'raw due', 'report due']);
  });
});

it('counts what a ten-year backfill has left', async () => {
  const world = aWorld({ jobs: [job('raw', { schedule: { cron: '0 * * * *', timezone: 'Europe/Berlin' } }, BY_DAY)] });
  await world.backfill({ job: 'raw', from: '2016-12-01T00:00Z', to: '2026-11-30T23:00Z', wait: false });
  const { backfilling, waiting, running } = (await jobs(world)).raw;
  expect(backfilling + waiting.length + running.length).toBe(3652 * 24);
});

describe('a run time in the future', () => {
  const visibleRows = async (world: World, table = 'lake.raw') => (await world.show(table))?.rows.length;
  /** Types what `status` has named. */
  const obey = (world: World, command: string) => {
    const [, name] = /^run (\S+) --replace-future$/.exec(command);
    return world.run(name, { replaceFuture: true, writesRows: 2 });
  };

  it.each([
    ['after earlier data', {}, ['2026-12-01', '2062-12-01']],
    ['as the first publication', {}, ['2062-12-01']],
    ['twice', {}, ['2026-12-01', '2062-12-01', '2063-12-01']],
    ['under a constant key', { site: 'north' }, ['2062-12-01']],
    ['in the slice of this month', { month: '${{ run.year }}-${{ run.month }}' }, ['2026-12-28']],
  ])(
    'holds its table %s, pays for no run meanwhile, and names the command that frees it',
    async (_, partition, dates) => {
      const world = aWorld({ jobs: [job('raw', {}, partition)] });
      for (const at of dates) await world.run('raw', { at });
      await nextDay(world);
      await nextDay(world);
      const { state, held } = (await jobs(world)).raw;
      expect([state, held.map(({ table }) => table), world.jobRuns('raw').length]).toEqual([
        'held',
        ['lake.raw'],
        dates.length,
      ]);
      expect(world.alerts.received).toMatchObject([
        { kind: 'held', command: held[0].command, message: expect.stringContaining('lake.raw is held') },
      ]);

      expect((await obey(world, held[0].command)).result?.ending).toEqual({ outcome: 'published' });
      expect(await visibleRows(world)).toBe(2);
      await world.reconcile({ wait: true });
      world.script('raw', { writesRows: 5 });
      await nextDay(world);
      expect([await visibleRows(world), await states(world)]).toEqual([5, ['raw ok']]);
      expect((await jobs(world)).raw.lastPublished?.runTime).toBe('2026-12-04T02:00:00.000Z');
      expect(heard(world)).toEqual(['raw held firing', 'raw held recovered']);
    },
  );

  it('is one alert and one command for the jobs that it triggered too, and keeps other readers waiting', async () => {
    const raw = job('raw');
    const world = aWorld({ jobs: [raw, triggered('clean', raw), job('daily', { inputs: [anInput(raw)] }, BY_DAY)] });
    await world.reconcile({ wait: true });
    await world.run('raw', { at: '2062-12-01' });
    await nextDay(world);
    expect(await states(world)).toEqual(['clean held', 'daily stuck', 'raw held']);
    await obey(world, world.alerts.received[0].command);
    await world.reconcile({ wait: true });
    expect(Object.values(await jobs(world)).flatMap(({ held, waiting }) => [...held, ...waiting])).toEqual([]);
    expect(heard(world)).toEqual(['raw held firing', 'raw held recovered']);
  });

  it('is freed by a rollback to the present, and recovers when the run that waited is published', async () => {
    const world = aWorld({ jobs: [job('raw')] });
    for (const at of ['2026-12-01', '2062-12-01', '2063-12-01']) await world.run('raw', { at });
    await nextDay(world);
    await world.rollback('lake.raw');
    expect((await jobs(world)).raw.held).toMatchObject([{ runTime: '2062-12-01T02:00:00.000Z' }]);
    await world.rollback('lake.raw');
    await world.reconcile();
    expect([await states(world), heard(world)]).toEqual([['raw running'], ['raw held firing']]);
    await world.reconcile({ wait: true });
    expect([await states(world), heard(world).at(-1)]).toEqual([['raw ok'], 'raw held recovered']);
  });

  it.each([
    ['in a partition of its own', BY_DAY, '2062-12-01'],
    ['if it is the next firing', {}, '2026-12-02'],
  ])('holds nothing %s', async (_, partition, at) => {
    const world = aWorld({ jobs: [job('raw', {}, partition)] });
    await world.reconcile({ wait: true });
    await world.run('raw', { at });
    await world.reconcile();
    await nextDay(world);
    expect([await states(world), heard(world)]).toEqual([['raw ok'], []]);
    expect((await jobs(world)).raw.lastPublished?.runTime).toBe('2026-12-02T02:00:00.000Z');
  });

  it('holds the table against another job that takes it over', async () => {
    const world = aWorld({ jobs: [job('raw')] });
    await world.run('raw', { at: '2062-12-01' });
    world.commit({ jobs: [{ ...job('raw'), name: 'heir' }] });
    for (let day = 0; day < 3; day++) await nextDay(world);
    expect([await states(world), heard(world).at(-1), world.jobRuns('heir').length]).toEqual([
      ['heir held'],
      'heir held firing',
      1,
    ]);
    await obey(world, (await jobs(world)).heir.held[0].command);
    expect(await visibleRows(world)).toBe(2);
    await nextDay(world);
    expect([await states(world), heard(world).at(-1)]).toEqual([['heir ok'], 'heir held recovered']);
  });

  it('is found again by `recover`', async () => {
    const world = aWorld({ jobs: [job('raw')] });
    await world.run('raw', { at: '2062-12-01' });
    world.erase(`${world.catalog.environment.state}ledger/`);
    await world.recover();
    expect(await states(world)).toEqual(['raw held']);
    expect((await obey(world, (await jobs(world)).raw.held[0].command)).result?.ending.outcome).toBe('published');
  });

  it('is found in a record of format 1', async () => {
    const world = aWorld({ jobs: [job('raw')] });
    await world.run('raw', { at: '2062-12-01' });
    const location = world.ledger.layout.record('jobs', 'raw');
    const record = JSON.parse(new TextDecoder().decode((await world.store.get(location))?.body));
    world.store.write(location, JSON.stringify({ ...record, formatVersion: 1, ahead: undefined }));
    expect(await states(world)).toEqual(['raw held']);
  });
});
