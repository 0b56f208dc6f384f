import { addMs, HOUR_MS, instantAt } from '@runyard/core';
import { aJob, anInput, anOutput, anOutsideInput, aWorld, type JobOptions, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { dueRunTimes, type JobRecord, reconcile } from '../src/index.ts';

const BY_TIME = { at: '${{ run.time }}' };
const other = aJob({ name: 'other', schedule: '0 2 * * *', outputs: [] });
const producer = (cron: string, options: JobOptions = {}) =>
  aJob({
    name: 'ingest',
    schedule: cron,
    outputs: [anOutput({ name: 'in', table: 'silver.in', partition: BY_TIME })],
    ...options,
  });
const last = (length: string) => ({ from: `\${{ run.time - ${length} }}`, to: '${{ run.time - 1m }}' });
const recordOf = async (world: World, name: string) => (await world.ledger.open()).jobs.get(name) as JobRecord;
const reasonsOf = async (world: World, name: string) =>
  (await recordOf(world, name)).runs.map(({ waiting }) => waiting?.stuck && waiting.reason);

describe('a job past a limit', () => {
  const ingest = producer('* * * * *', { suspend: true });

  it.each([
    [[last('3650d')], 'the input in0 cannot be read: the span has more than the limit of 20,000 run times'],
    [[{ from: '0001-01-01', to: '9999-12-30' }], 'the span is longer than the limit of 100 years'],
    [[last('10d'), last('10d')], 'its inputs lie in more than the limit of 20,000 locations'],
  ])('is held with its reason, and the others run: %j', async (spans, reason) => {
    const inputs = spans.map((runs, at) => anInput(ingest, { name: `in${at}`, runs }));
    const world = aWorld({ jobs: [ingest, aJob({ schedule: '0 2 * * *', inputs }), other] });
    expect(await world.reconcile({ wait: true })).toMatchObject({ ok: true, ended: [{ attempt: { job: 'other' } }] });
    expect(await reasonsOf(world, 'sensor-status')).toEqual([expect.stringContaining(reason)]);
  });
});

it('holds only the run times for which an end of a span is no date', async () => {
  const ingest = producer('0 0 1 * *', { schedule: { cron: '0 0 1 * *', start: '2026-10-01', catchUp: 'all' } });
  const month = '${{ run.year }}-${{ run.month }}';
  const report = aJob({
    schedule: { cron: '0 2 1 * *', start: '2026-10-01', catchUp: 'all' },
    inputs: [anInput(ingest, { runs: { from: `${month}-01`, to: `${month}-31` } })],
  });
  const world = aWorld({ jobs: [ingest, report] });
  const { ok, waiting } = await world.reconcile({ wait: true });
  expect([ok, world.jobRuns('sensor-status').length]).toEqual([true, 2]);
  expect(waiting).toMatchObject([
    {
      runTime: '2026-11-01T02:00:00.000Z',
      stuck: true,
      reason: expect.stringContaining('no such date as "2026-11-31"'),
    },
  ]);
});

describe('large requests', () => {
  async function aReaderOfTenDays(times: number, start?: string) {
    const ingest = producer('', { schedule: { cron: '0 * * * *', start: '2026-11-20', catchUp: 'all' } });
    const args = [...Array<string>(times).fill('${{ inputs.in.locations }}')];
    const inputs = [anInput(ingest, { runs: last('10d') })];
    const world = aWorld({ jobs: [ingest] });
    world.scriptFor = () => ({ takes: '0s' });
    await world.reconcile({ wait: true });
    const schedule = { cron: '0 * * * *', start, catchUp: 'all' as const };
    world.commit({ jobs: [ingest, aJob({ schedule, inputs, outputs: [], spark: { args } }), other] });
    return world;
  }

  it('hold their job before they are built', async () => {
    const world = await aReaderOfTenDays(1000);
    expect(await world.reconcile({ wait: true })).toMatchObject({ ok: true, ended: [{ attempt: { job: 'other' } }] });
    expect(await reasonsOf(world, 'sensor-status')).toEqual([expect.stringContaining('4,000,000 characters')]);
  });

  it("start only as far as the job's record has room", async () => {
    const world = await aReaderOfTenDays(200, '2026-11-30T16:00');
    const { open, waiting } = await world.reconcile();
    const bytes = world.store.read(world.ledger.layout.record('jobs', 'sensor-status'))?.length ?? 0;
    expect(bytes / 2 ** 20).toBeCloseTo(32, -1);
    expect([open.length + waiting.length, waiting[0].reason]).toEqual([13, expect.stringContaining('limit of 32 MB')]);
  }, 60_000);
});

it('holds only its own job for an exception that nobody expected', async () => {
  const inputs = [anOutsideInput({ waitFor: '_SUCCESS' })];
  const world = aWorld({ jobs: [aJob({ schedule: '0 2 * * *', inputs }), other] });
  world.store.write('s3://acme-raw/readings/_SUCCESS', '');
  const remove = world.intercept(({ args: [at] }, proceed) =>
    at === 's3://acme-raw/readings/_SUCCESS' ? Promise.reject(new RangeError('Invalid array length')) : proceed(),
  );
  expect(await world.operate((context) => reconcile(context, { wait: true }))).toMatchObject({
    ok: false,
    ended: [{ attempt: { job: 'other' } }],
    problems: [{ subject: 'job sensor-status' }],
  });
  expect(await reasonsOf(world, 'sensor-status')).toEqual([expect.stringContaining('Invalid array length')]);
  remove();
  expect(await world.reconcile({ wait: true })).toMatchObject({ ok: true, waiting: [] });
});

describe('a queue of 20,000 stuck run times', () => {
  const NOW = '2026-12-01T03:00:00.000Z';
  const hoursAgo = (hours: number) => addMs(NOW, -hours * HOUR_MS);
  const fileFor = (runTime: string) => `s3://acme-raw/${runTime.slice(0, 10)}/${runTime.slice(11, 13)}/_SUCCESS`;
  const load = aJob({
    name: 'load',
    schedule: { cron: '0 * * * *', catchUp: 'all' },
    inputs: [anOutsideInput({ location: 's3://acme-raw/${{ run.date }}/${{ run.hour }}/', waitFor: '_SUCCESS' })],
    outputs: [anOutput({ partition: BY_TIME })],
  });

  async function aFullQueue(fields: object = {}) {
    const world = aWorld({ jobs: [load] });
    await world.reconcile();
    await editRuns(world, ([run]) =>
      Array.from({ length: 20_000 }, (_, at) => ({ ...run, id: `r${at}`, runTime: hoursAgo(at), ...fields })),
    );
    return world;
  }

  async function editRuns(world: World, edit: (runs: JobRecord['runs']) => JobRecord['runs']) {
    const location = world.ledger.layout.record('jobs', 'load');
    const json = JSON.parse(world.store.readText(location) ?? '');
    world.store.write(location, JSON.stringify({ ...json, runs: edit((await recordOf(world, 'load')).runs) }));
  }

  it('lets newer ones run, and owes the oldest until there is room', async () => {
    const world = await aFullQueue();
    world.advance('150h');
    for (const hours of [-150, 19_990]) world.store.write(fileFor(hoursAgo(hours)), '');
    const { ended } = await world.reconcile({ wait: true, jobs: new Set(['load']) });
    expect(ended.map(({ attempt }) => attempt.runTime)).toEqual([hoursAgo(-150)]);
    const { runs, spans } = await recordOf(world, 'load');
    const owed = dueRunTimes(spans, world.clock.now(), Infinity);
    expect([runs.length, spans.length]).toEqual([19_999, 2]);
    expect(owed).toEqual(Array.from({ length: 150 }, (_, at) => hoursAgo(19_999 - at)));
    expect(world.events).toContainEqual({ kind: 'warning', message: expect.stringContaining('limit of 20,000') });

    await editRuns(world, (queued) => queued.slice(0, 10));
    const later = await world.reconcile({ wait: true });
    expect(later.ended.map(({ attempt }) => attempt.runTime)).toEqual([hoursAgo(19_990)]);
    expect([later.waiting.length, (await recordOf(world, 'load')).spans.length]).toEqual([159, 1]);
    expect(await world.ledger.skips('load')).toEqual([]);
  }, 60_000);

  it('makes way for a backfill', async () => {
    const world = await aFullQueue();
    world.advance('25h');
    const day = instantAt(Date.UTC(2020, 0, 1));
    world.store.write(fileFor(day), '');
    expect((await world.backfill({ job: 'load', from: day, to: day })).ended).toHaveLength(1);
  }, 60_000);

  it('keeps a backfill for later if none can make way, and still takes the schedule', async () => {
    const world = await aFullQueue({ origin: 'backfill', requestedBy: 'someone' });
    world.advance('25h');
    const day = instantAt(Date.UTC(2020, 0, 1));
    world.store.write(fileFor(hoursAgo(-25)), '');
    expect((await world.backfill({ job: 'load', from: day, to: day })).ok).toBe(false);
    expect((await world.reconcile({ wait: true })).ended).toHaveLength(1);
    expect((await recordOf(world, 'load')).backfills).toMatchObject([{ runTimes: [day] }]);
  }, 60_000);
});
