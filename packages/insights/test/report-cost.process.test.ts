// What a report costs on a new runner, and that the copies which make it cheap never make it wrong.
import { gunzipSync } from 'node:zlib';
import { instantAt } from '@runyard/core';
import { aJob, anAwsEnvironment, anInput, anOutput, aWorld, BY_DAY, Crash, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { gatherReport, statusOf, takeSnapshot } from '../src/index.ts';

const reportOf = (world: World) => world.operate(async (context) => gatherReport(await takeSnapshot(context)));
const pastOf = async (world: World) => (await reportOf(world)).jobs.map(({ attempts, skips }) => ({ attempts, skips }));
const copies = (world: World) => world.store.below(`${world.catalog.environment.state}cache/recent/`);
const readsOfHistory = (world: World) =>
  world.calls.filter(({ args: [at], writes }) => !writes && /\/history\/(attempts|skips)\//.test(JSON.stringify(at)));

it('takes one call for each of 1,000 jobs with a year of attempts, and `status` five in all', async () => {
  const jobs = Array.from({ length: 1000 }, (_, index) =>
    aJob({
      name: `job-${index}`,
      application: `app-${index % 20}`,
      schedule: '0 2 * * *',
      outputs: [anOutput({ table: `gold.table_${index}`, partition: BY_DAY })],
    }),
  );
  const world = aWorld({ jobs });
  world.scriptFor = () => ({ takes: '0s' });
  await world.reconcile({ wait: true });
  const { layout } = world.ledger;
  const closed = world.store.read(world.store.below(layout.attempts('job-9'))[0]);
  for (const name of jobs.map((job) => job.name).sort()) {
    for (let day = 1; day <= 365; day++) {
      world.store.write(
        `${layout.attempts(name, instantAt(Date.UTC(2025, 0, day)))}2025-${day}.published.json`,
        closed,
      );
    }
  }
  await world.run('job-1');
  await world.reconcile();

  const pages = ({ name, args: [at] }) =>
    name === 'store.list' ? Math.ceil(world.store.below(at).length / 1000) || 1 : 1;
  const count = (calls) => calls.reduce((sum, call) => sum + pages(call), 0);
  world.calls.length = 0;
  await world.operate(async (context) => statusOf(await takeSnapshot(context)));
  expect(count(world.calls)).toBe(5);

  world.calls.length = 0;
  expect((await reportOf(world)).jobs.filter(({ attempts }) => attempts.length > 0)).toHaveLength(1000);
  expect(count(world.calls.filter(({ args: [at] }) => !/\/(slices|pages)\//.test(JSON.stringify(at))))).toBe(1000 + 5);
}, 600_000);

describe("the copy of a job's latest history", () => {
  const hourly = () => aWorld({ jobs: [aJob({ schedule: '0 * * * *' })] });
  const goOn = async (world: World, times: number) => {
    for (let time = 0; time < times; time++) {
      world.advance('2h');
      await world.reconcile({ wait: true });
    }
  };
  const withoutCopies = async (world: World) => {
    await world.store.remove(copies(world));
    return pastOf(world);
  };

  it('says what the history says, does not grow, and is kept up without a look at the history', async () => {
    const world = hourly();
    world.script('sensor-status', {}, { endsAs: 'FAILED' });
    await goOn(world, 35);
    const size = world.store.read(copies(world)[0]).length;
    world.calls.length = 0;
    await goOn(world, 35);
    const past = await pastOf(world);
    expect(readsOfHistory(world)).toEqual([]);
    expect(world.store.read(copies(world)[0]).length).toBeLessThan(1.1 * size);
    expect([past[0].attempts.length, past[0].skips.length]).toEqual([30, 30]);
    expect(past).toEqual(await withoutCopies(world));
  });

  it('is never taken for current wherever a pass is killed, and the next pass mends it', async () => {
    let kills = 0;
    for (let isThrough = false; !isThrough; kills++) {
      const world = hourly();
      await goOn(world, 2);
      let writes = 0;
      world.crashAt('after', (call) => call.writes && writes++ === kills);
      isThrough = !((await goOn(world, 1).catch((error) => error)) instanceof Crash);
      writes = Infinity;
      const { last, lastSkip } = (await world.ledger.open()).jobs.get('sensor-status');
      const [{ attempts, skips }] = await pastOf(world);
      expect(attempts.map(({ attemptId }) => attemptId)).toContain(last.id);
      expect(lastSkip).toContain(skips.at(-1).through);
      await goOn(world, 1);
      world.calls.length = 0;
      const past = await pastOf(world);
      expect(readsOfHistory(world)).toEqual([]);
      const [whole] = await withoutCopies(world);
      expect(past[0].attempts, `after write ${kills}`).toEqual(whole.attempts);
      // The history may also have a skip that the dead pass wrote, and that the next one has made again.
      const isCovered = ({ from, through }) =>
        past[0].skips.some((skip) => skip.from <= from && through <= skip.through);
      expect(
        whole.skips.filter((skip) => !isCovered(skip)),
        `after write ${kills}`,
      ).toEqual([]);
    }
    expect(kills).toBeGreaterThan(10);
  });

  it('is passed over if it is damaged, and made anew by `gc`', async () => {
    const world = hourly();
    await goOn(world, 2);
    const past = await pastOf(world);
    world.store.write(copies(world)[0], 'damaged');
    expect(await pastOf(world)).toEqual(past);
    await world.gc();
    world.calls.length = 0;
    expect([await pastOf(world), readsOfHistory(world)]).toEqual([past, []]);
  });

  it('holds no rows, even where the report may show them', async () => {
    const world = aWorld({ environment: anAwsEnvironment({ samples: true }) });
    await world.run('sensor-status', { endsAs: 'FAILED', stateDetails: "ValueError: 'ada@example.com'" });
    expect(JSON.stringify(await pastOf(world))).toContain('ada@example.com');
    expect(gunzipSync(world.store.read(copies(world)[0])).toString()).not.toContain('ada@example.com');
  });

  it('holds a few of the pins of a long span, and counts the rest', async () => {
    const raw = aJob({
      name: 'raw',
      schedule: '0 2 * * *',
      outputs: [anOutput({ table: 'lake.raw', partition: BY_DAY })],
    });
    const reader = aJob({
      schedule: '0 2 * * *',
      inputs: [anInput(raw, { runs: { from: '${{ run.date - 49d }}', to: '${{ run.date }}' } })],
    });
    const world = aWorld({ jobs: [raw, reader] });
    await world.backfill({ job: 'raw', from: '2026-10-01', to: '2026-12-02' });
    await world.run('sensor-status');
    const [{ pins, morePins }] = (await reportOf(world)).jobs.find(({ name }) => name === 'sensor-status').attempts;
    expect([pins.length, morePins]).toEqual([20, 30]);
  });
});
