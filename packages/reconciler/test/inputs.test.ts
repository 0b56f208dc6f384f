import { aJob, anInput, anOutput, anOutsideInput, aWorld, BY_DAY, type JobOptions, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';

const producer = (options: JobOptions = {}) =>
  aJob({
    name: 'ingest',
    schedule: '0 1 * * *',
    outputs: [anOutput({ name: 'readings', table: 'silver.readings', partition: BY_DAY })],
    ...options,
  });
const consumer = (options: JobOptions) =>
  aJob({ name: 'report', schedule: '0 2 * * *', outputs: [anOutput({ partition: BY_DAY })], ...options });
const pinned = async (world: World) =>
  (await world.attempts('report')).map(({ pins }) => pins.map(({ location }) => location));
const written = async (world: World) => (await world.attempts('ingest')).map(({ outputs }) => outputs[0].location);

describe('an input from the catalog', () => {
  const ingest = producer();
  const report = consumer({ inputs: [anInput(ingest)] });

  it('is awaited, with a reason, and then pinned', async () => {
    const world = aWorld({ jobs: [ingest, report] });
    expect((await world.reconcile()).waiting).toMatchObject([
      { job: 'report', reason: 'silver.readings dt=2026-12-01 is still to come from ingest', stuck: false },
    ]);
    await world.reconcile({ wait: true });
    expect(await pinned(world)).toEqual([await written(world)]);
  });

  it('holds up only the dependants of a failed job, which go on once it is mended', async () => {
    const world = aWorld({ jobs: [ingest, report, aJob({ name: 'other', schedule: '0 2 * * *', outputs: [] })] });
    world.script('ingest', { endsAs: 'FAILED' });
    const outcome = await world.reconcile({ wait: true });
    expect(outcome).toMatchObject({
      ok: false,
      failed: [{ job: 'ingest' }],
      waiting: [{ job: 'report', stuck: true }],
    });
    expect(outcome.waiting[0].reason).toContain('ingest failed');
    expect(world.jobRuns('other')).toHaveLength(1);
    await world.run('ingest');
    expect(await world.reconcile({ wait: true })).toMatchObject({ ok: true, waiting: [] });
    expect(world.jobRuns('report')).toHaveLength(1);
  });

  it('lets later run times pass more than a batch of those whose input never comes', async () => {
    const early = consumer({ inputs: [anInput(ingest)], schedule: { cron: '0 2 * * *', start: '2026-06-01' } });
    const world = aWorld({ jobs: [ingest, early] });
    expect((await world.reconcile({ wait: true })).waiting).toHaveLength(183);
    expect((await world.attempts('report')).map(({ runTime }) => runTime)).toEqual(['2026-12-01T02:00:00.000Z']);
  });

  it('lets them pass further down the chain too', async () => {
    const schedule = { cron: '0 2 * * *', start: '2026-08-01' };
    const early = consumer({ inputs: [anInput(ingest)], schedule });
    const outputs = [anOutput({ table: 'gold.digest', partition: BY_DAY })];
    const world = aWorld({
      jobs: [ingest, early, consumer({ name: 'digest', inputs: [anInput(early)], schedule, outputs })],
    });
    const { waiting } = await world.reconcile({ wait: true });
    expect((await world.attempts('digest')).map(({ runTime }) => runTime)).toEqual(['2026-12-01T02:00:00.000Z']);
    expect(waiting.filter(({ stuck }) => !stuck)).toEqual([]);
  });

  it('says so when its producer is suspended', async () => {
    const world = aWorld({ jobs: [producer({ suspend: true }), report] });
    expect((await world.reconcile({ wait: true })).waiting).toMatchObject([
      { reason: 'silver.readings dt=2026-12-01 is missing, as ingest is suspended', stuck: true },
    ]);
  });

  it('makes a run wait, with advice, while it lies in several locations and the job takes one', async () => {
    const bySite = producer({
      outputs: [anOutput({ name: 'readings', table: 'silver.readings', partition: BY_DAY, partitionBy: ['site'] })],
    });
    const world = aWorld({ jobs: [bySite, consumer({ inputs: [anInput(bySite)] })] });
    await world.run('ingest');
    await world.run('ingest');
    await world.rollback('silver.readings', { partition: { site: 'a' } });
    expect(await world.reconcile({ wait: true })).toMatchObject({
      problems: [],
      waiting: [{ job: 'report', stuck: true, reason: expect.stringContaining('inputs.readings.locations') }],
    });
    await world.run('ingest');
    await world.reconcile({ wait: true });
    expect(await pinned(world)).toEqual([[(await written(world))[2]]]);
  });

  it('fails a `run` that does not wait, if nothing is going to bring it', async () => {
    const world = aWorld({ jobs: [ingest, report] });
    expect((await world.run('report', { at: '2026-11-01', wait: false })).ok).toBe(false);
  });

  it('makes `run` say what is missing, without running the producer', async () => {
    const world = aWorld({ jobs: [ingest, report] });
    expect(await world.run('report', { at: '2026-11-01' })).toMatchObject({
      ok: false,
      waiting: [{ reason: 'ingest has not published silver.readings dt=2026-11-01' }],
    });
    expect(world.jobRuns()).toEqual([]);
  });

  it('waits for a rerun that is under way', async () => {
    const world = aWorld({ jobs: [ingest, report] });
    await world.run('ingest');
    await world.run('ingest', { wait: false, takes: '10m' });
    await world.run('report');
    expect(await pinned(world)).toEqual([[(await written(world))[1]]]);
  });

  it("does not read yesterday's unpartitioned table after today's has failed", async () => {
    const whole = producer({ outputs: [anOutput({ name: 'devices', table: 'silver.devices' })] });
    const world = aWorld({ jobs: [whole, consumer({ inputs: [anInput(whole)] })] });
    await world.reconcile({ wait: true });
    world.advance('1d');
    world.script('ingest', { endsAs: 'FAILED' });
    expect((await world.reconcile({ wait: true })).waiting).toMatchObject([{ job: 'report', stuck: true }]);
    expect(world.jobRuns('report')).toHaveLength(1);
  });

  it('spans run times, all of them awaited', async () => {
    const week = producer({ schedule: { cron: '0 1 * * *', start: '2026-11-28' }, retries: 1 });
    const runs = { from: '${{ run.time - 3d }}', to: '${{ run.time - 1d }}' };
    const world = aWorld({ jobs: [week, consumer({ inputs: [anInput(week, { runs })] })] });
    world.script('ingest', {}, { endsAs: 'FAILED' });
    await world.reconcile({ wait: true });
    const [{ pins }] = await world.attempts('report');
    expect(pins.map(({ slice }) => slice)).toEqual(['dt=2026-11-29', 'dt=2026-11-30']);
  });
});

describe('trigger: inputs', () => {
  const ingest = producer();
  const report = consumer({ inputs: [anInput(ingest)], schedule: undefined, trigger: 'inputs' });

  it("runs for the producer's run time, and again when that is republished", async () => {
    const world = aWorld({ jobs: [ingest, report] });
    await world.reconcile({ wait: true });
    await world.run('ingest');
    await world.reconcile({ wait: true });
    expect((await world.attempts('report')).map(({ runTime }) => runTime)).toEqual(
      Array(2).fill('2026-12-01T01:00:00.000Z'),
    );
    expect((await pinned(world)).flat()).toEqual(await written(world));
  });

  it("follows its producer's catchUp for what was published while it was suspended", async () => {
    const whole = producer({ outputs: [anOutput({ name: 'devices', table: 'silver.devices' })] });
    const triggered = aJob({ name: 'report', inputs: [anInput(whole)], trigger: 'inputs' });
    const world = aWorld({ jobs: [whole, { ...triggered, suspend: true }] });
    for (let day = 0; day < 3; day += 1) {
      world.advance('1d');
      await world.reconcile({ wait: true });
    }
    world.commit({ jobs: [whole, triggered] });
    await world.reconcile({ wait: true });
    expect(await world.attempts('report')).toMatchObject([{ runTime: '2026-12-04T01:00:00.000Z' }]);
    expect(await world.ledger.skips('report')).toHaveLength(2);
  });

  it.each([
    ['all', {}, 4],
    ['all', BY_DAY, 4],
    ['latest', {}, 1],
    ['latest', BY_DAY, 1],
  ] as const)(
    "takes its producer's catchUp: %s, whatever its own partition is: %j",
    async (catchUp, partition, runs) => {
      const source = producer({ schedule: { cron: '0 1 * * *', catchUp } });
      const outputs = [anOutput({ partition })];
      const triggered = aJob({ name: 'report', inputs: [anInput(source)], trigger: 'inputs', outputs });
      const world = aWorld({ jobs: [source, { ...triggered, suspend: true }] });
      for (let day = 0; day < 4; day += 1) {
        world.advance('1d');
        await world.reconcile({ wait: true });
      }
      world.commit({ jobs: [source, triggered] });
      await world.reconcile({ wait: true });
      const days = ['02', '03', '04', '05'].map((day) => `2026-12-${day}T01:00:00.000Z`);
      expect((await world.attempts('report')).map(({ runTime }) => runTime).sort()).toEqual(days.slice(-runs));
      expect(await world.ledger.skips('report')).toHaveLength(4 - runs);
    },
  );

  it('hears of a publication from before it was first applied', async () => {
    const world = aWorld({ jobs: [ingest, report] });
    await world.run('ingest');
    await world.reconcile({ wait: true });
    expect([world.jobRuns('ingest').length, world.jobRuns('report').length]).toEqual([1, 1]);
  });
});

describe('catchUp: latest, with an input that comes after the next firing', () => {
  const input = anOutsideInput({ location: 's3://acme-raw/${{ run.hour }}', waitFor: '_SUCCESS' });
  const hourly = aJob({ name: 'report', schedule: '0 * * * *', inputs: [input], deadline: '2h' });
  const afterHours = async (hours: number) => {
    const world = aWorld({ jobs: [hourly] });
    for (let hour = 0; hour < hours; hour += 1) {
      await world.reconcile({ wait: true });
      world.advance('1h');
    }
    return world;
  };

  it('runs the newest run time that is ready, and skips those before it', async () => {
    const world = await afterHours(2);
    for (const hour of ['03', '04']) world.store.write(`s3://acme-raw/${hour}/_SUCCESS`, '');
    expect((await world.reconcile({ wait: true })).waiting).toMatchObject([{ runTime: '2026-12-01T05:00:00.000Z' }]);
    expect(await world.attempts('report')).toMatchObject([{ runTime: '2026-12-01T04:00:00.000Z' }]);
    expect(await world.ledger.skips('report')).toMatchObject([{ from: '2026-12-01T03:00:00.000Z' }]);
  });

  it('misses its deadline, where skipping would have kept that quiet', async () => {
    expect((await afterHours(3)).alerts.received).toMatchObject([
      { kind: 'deadline', runTime: '2026-12-01T03:00:00.000Z' },
    ]);
  });
});

describe('an outside input with waitFor', () => {
  it('starts its run only once the file is there', async () => {
    const input = anOutsideInput({ location: 's3://acme-raw/${{ run.date }}', waitFor: '_SUCCESS' });
    const world = aWorld({ jobs: [consumer({ inputs: [input] })] });
    expect((await world.reconcile({ wait: true })).waiting).toMatchObject([
      { reason: 's3://acme-raw/2026-12-01/_SUCCESS does not exist yet' },
    ]);
    world.store.write('s3://acme-raw/2026-12-01/_SUCCESS', '');
    await world.reconcile({ wait: true });
    expect(world.jobRuns()).toHaveLength(1);
  });
});
