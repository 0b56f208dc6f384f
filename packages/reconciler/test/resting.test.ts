import { aJob, anInput, anOutput, anOutsideInput, aWorld, BY_DAY, type JobOptions, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';

const BY_HOUR = { ...BY_DAY, hr: '${{ run.hour }}' };
const RAW = anOutsideInput({ location: 's3://acme-raw/${{ run.date }}/${{ run.hour }}/', waitFor: '_SUCCESS' });
/** With one application. */
const TURNS = 25;

const hourly = (options: JobOptions = {}) =>
  aJob({
    name: 'load',
    schedule: { cron: '0 * * * *', start: '2026-11-01T04:00:00Z', catchUp: 'all' },
    inputs: [RAW],
    outputs: [anOutput({ partition: BY_HOUR })],
    ...options,
  });

/** Its 720 run times have been stuck for 25 hours. The schedule has ended, so there are no younger ones. */
async function aMonthWithoutFiles(options: JobOptions = {}, others: ReturnType<typeof aJob>[] = []) {
  const world = aWorld({ jobs: [hourly(options), ...others] });
  await world.reconcile({ wait: true });
  const ended = hourly({ ...options, schedule: { cron: '0 0 1 6 *', catchUp: 'all' } });
  world.commit({ jobs: [ended, ...others] });
  await world.reconcile();
  world.advance('25h');
  return { world, ended };
}

async function watch<Result>(world: World, operation: () => Promise<Result>) {
  world.calls.length = 0;
  world.events.length = 0;
  const result = await operation();
  const at = (name: string, part: string) =>
    world.calls
      .filter((call) => call.name === name && JSON.stringify(call.args).includes(part))
      .map(({ args }) => args[0]);
  return {
    result,
    files: at('store.head', 'acme-raw'),
    rewrites: at('store.put', '/jobs/load').length,
    waits: world.events.filter(({ kind }) => kind === 'run-waiting').length,
  };
}

describe('run times that have been stuck for over a day', () => {
  it('cost a pass a few looks, no event and no write, and are still listed', async () => {
    const { world } = await aMonthWithoutFiles();
    const planned = await watch(world, () => world.plan());
    const { result, files, rewrites, waits } = await watch(world, () => world.reconcile());
    expect([files.length, rewrites, waits]).toEqual([TURNS, 0, 0]);
    expect(planned.files).toEqual(files);
    expect(result.waiting).toHaveLength(720);
    expect(result.waiting[0]).toEqual({
      job: 'load',
      runTime: '2026-11-01T04:00:00.000Z',
      reason: 's3://acme-raw/2026-11-01/04/_SUCCESS does not exist yet',
      stuck: true,
      resting: true,
    });
    expect(planned.result.waiting).toEqual(result.waiting);
  });

  it('leave the younger ones to be looked at in every pass', async () => {
    const world = aWorld({ jobs: [hourly()] });
    await world.reconcile({ wait: true });
    world.advance('25h');
    await world.reconcile();
    const { files, waits } = await watch(world, () => world.reconcile());
    expect([files.length, waits]).toEqual([25 + TURNS, 25]);
  });

  it('each get a turn in one round, while others come and go and selections are reconciled in between', async () => {
    const other = hourly({
      name: 'a-load',
      outputs: [],
      schedule: { cron: '0 0 * * *', start: '2026-11-01', catchUp: 'all' },
    });
    const { world } = await aMonthWithoutFiles({}, [other]);
    const seen = new Set<unknown>();
    for (let pass = 0; pass < Math.ceil((720 + 31) / TURNS); pass++) {
      const { files } = await watch(world, () => world.reconcile());
      for (const file of files) seen.add(file);
      // An index into the ring would skip one each time.
      await world.cancel('a-load', {
        runTime: `2026-11-${String(Math.min(pass + 1, 30)).padStart(2, '0')}T00:00:00.000Z`,
      });
      await world.reconcile({ jobs: new Set(['a-load']) });
    }
    expect([...seen].filter((file) => !String(file).includes('/00/'))).toHaveLength(690);
  });

  it('start at their turn once the file has come, as plan foresees', async () => {
    const { world } = await aMonthWithoutFiles();
    world.store.write('s3://acme-raw/2026-11-03/00/_SUCCESS', '');
    const starts = ({ steps }: { steps: { kind: string }[] }) => steps.filter(({ kind }) => kind === 'start-attempt');
    expect([starts(await world.plan()), starts(await world.reconcile())]).toEqual([[], []]);
    const plan = await world.plan();
    const planned = starts(plan);
    expect(plan.waiting).toHaveLength(719);
    expect(planned).toMatchObject([{ runTime: '2026-11-03T00:00:00.000Z' }]);
    expect(starts(await world.reconcile())).toEqual(planned);
  });

  it('are looked at at once by run, and after a change of the job', async () => {
    const { world, ended } = await aMonthWithoutFiles();
    for (const day of ['20', '21']) world.store.write(`s3://acme-raw/2026-11-${day}/05/_SUCCESS`, '');
    const { result, files } = await watch(world, () => world.run('load', { at: '2026-11-20T05:00:00Z' }));
    expect([result.ok, files.length]).toEqual([true, 1]);
    world.commit({ jobs: [{ ...ended, retries: 3 }] });
    expect((await world.reconcile()).open).toMatchObject([{ runTime: '2026-11-21T05:00:00.000Z' }]);
  });

  it('are looked at at once by a backfill that is asked for again', async () => {
    const world = aWorld({ jobs: [hourly()] });
    const range = { job: 'load', from: '2026-11-01T00:00:00Z', to: '2026-11-02T00:00:00Z' };
    await world.backfill(range);
    world.advance('25h');
    world.store.write('s3://acme-raw/2026-11-01/23/_SUCCESS', '');
    expect((await world.backfill(range)).ended).toHaveLength(1);
  });

  it('say so when the job is suspended', async () => {
    const { world, ended } = await aMonthWithoutFiles();
    world.commit({ jobs: [{ ...ended, suspend: true }] });
    const { result, files } = await watch(world, () => world.reconcile());
    expect([new Set(result.waiting.map(({ reason }) => reason)), files]).toEqual([
      new Set(['the job is suspended']),
      [],
    ]);
    expect(await watch(world, () => world.reconcile())).toMatchObject({ files: [], rewrites: 0, waits: 0 });
  });

  describe('with a producer', () => {
    const ingest = aJob({
      name: 'ingest',
      outputs: [anOutput({ name: 'in', table: 'silver.in', partition: BY_HOUR })],
    });

    it('read nothing of its table until that changes, and start in the pass that follows', async () => {
      const { world } = await aMonthWithoutFiles({ inputs: [anInput(ingest)] }, [ingest]);
      await world.run('ingest', { at: '2026-10-01T00:00:00Z' });
      await world.reconcile();
      await watch(world, () => world.reconcile({ jobs: new Set(['load']) }));
      expect(world.calls.filter(({ args }) => JSON.stringify(args.slice(0, 1)).includes('silver.in'))).toEqual([]);
      await world.run('ingest', { at: '2026-11-20T05:00:00Z' });
      expect((await world.reconcile()).open).toMatchObject([{ job: 'load', runTime: '2026-11-20T05:00:00.000Z' }]);
    });

    describe('whose files are gone', () => {
      const producer = { ...ingest, schedule: '0 * * * *', maxRunning: 20 };
      const range = { from: '2026-11-01T00:00:00Z', to: '2026-11-03T11:00:00Z' };
      const listings = (world: World) =>
        world.calls.filter(({ name, args }) => name === 'store.list' && args[0].includes('/silver/in/')).length;

      /** A lifecycle rule took 60 partitions a day ago, and the job has gone on with its own run times since. */
      async function aBackfillOfLostData() {
        const world = aWorld({
          jobs: [producer, hourly({ schedule: '0 * * * *', maxRunning: 1, inputs: [anInput(ingest)] })],
        });
        await world.backfill({ job: 'ingest', ...range });
        const lost = `${world.catalog.environment.warehouse}silver/in/`;
        const files = await Promise.all(
          world.store.below(lost).map(async (location) => [location, (await world.store.get(location)).body] as const),
        );
        world.erase(lost);
        await world.backfill({ job: 'load', ...range });
        for (const gap of ['13h', '12h']) {
          world.advance(gap);
          await world.reconcile({ wait: true });
        }
        return { world, files };
      }

      it('take turns, even while the producer publishes other partitions', async () => {
        const { world } = await aBackfillOfLostData();
        const { result, rewrites } = await watch(world, () => world.reconcile());
        expect([listings(world), rewrites, result.waiting.length]).toEqual([TURNS, 0, 60]);
        await world.run('ingest', { at: '2026-10-01T00:00:00Z' });
        await watch(world, () => world.reconcile());
        expect(listings(world)).toBe(TURNS);
      });

      it('start at once when the partition is made again, and at their turn when its files are put back', async () => {
        const { world, files } = await aBackfillOfLostData();
        await world.run('ingest', { at: '2026-11-02T05:00:00Z' });
        expect((await world.reconcile()).open).toMatchObject([{ job: 'load', runTime: '2026-11-02T05:00:00.000Z' }]);
        for (const [location, body] of files) world.store.write(location, body);
        for (let pass = 0; pass < Math.ceil(60 / TURNS); pass++) await world.reconcile();
        expect((await world.reconcile()).waiting.filter(({ stuck }) => stuck)).toEqual([]);
      });
    });

    it('name what their span still lacks, and start once that has come too', async () => {
      const daily = aJob({
        name: 'ingest',
        outputs: [anOutput({ name: 'in', table: 'silver.in', partition: BY_DAY })],
        schedule: '0 1 * * *',
      });
      const runs = { from: '${{ run.date - 2d }}', to: '${{ run.date - 1d }}' };
      const world = aWorld({ jobs: [daily, hourly({ schedule: '0 2 1 * *', inputs: [anInput(daily, { runs })] })] });
      await world.reconcile({ wait: true });
      world.advance('25h');
      const reasons = async () => (await world.reconcile({ wait: true })).waiting.map(({ reason }) => reason);
      expect(await reasons()).toEqual(['ingest has not published silver.in dt=2026-11-29 (and 1 more)']);
      await world.run('ingest', { at: '2026-11-29' });
      expect(await reasons()).toEqual(['ingest has not published silver.in dt=2026-11-30']);
      await world.run('ingest', { at: '2026-11-30' });
      expect([await reasons(), world.jobRuns('load').length]).toEqual([[], 1]);
    });

    it.each([
      ['first', [anInput(ingest), RAW], 1],
      ['second', [RAW, anInput(ingest)], TURNS],
    ])('do not look for their files at each of its publications, if it is their %s input', async (_, inputs, looks) => {
      const { world } = await aMonthWithoutFiles({ inputs }, [ingest]);
      await world.run('ingest', { at: '2026-11-20T05:00:00Z' });
      expect((await watch(world, () => world.reconcile())).files).toHaveLength(looks);
    });
  });
});
