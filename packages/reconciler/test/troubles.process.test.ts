// An outage is one alert, which recovers only when the data has come.
import { addMs, HOUR_MS } from '@runyard/core';
import { aJob, anInput, anOutput, anOutsideInput, aWorld, BY_DAY, type JobOptions, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { failedRunTimes, withFailure } from '../src/jobs/failures.ts';
import { countRunTimes } from '../src/jobs/run-times.ts';

const BY_HOUR = { dt: '${{ run.date }}', hour: '${{ run.hour }}' };
const FAILS = { endsAs: 'FAILED', stateDetails: 'Last few exceptions: KeyError: site' } as const;
const job = (name: string, options: JobOptions = {}, partition: object = BY_HOUR) =>
  aJob({ name, schedule: '0 * * * *', outputs: [anOutput({ table: `lake.${name}`, partition })], ...options });
const starving = (options: JobOptions = {}, partition?: object) =>
  job(
    'raw',
    { deadline: '30m', inputs: [anOutsideInput({ location: 's3://landing/in/', waitFor: '_SUCCESS' })], ...options },
    partition,
  );
const feed = (world: World) => world.store.write('s3://landing/in/_SUCCESS', '');
const heard = (world: World) => world.alerts.received.map(({ job, kind, state }) => `${job} ${kind} ${state}`);
const latestText = (world: World) => (world.alerts.amended.at(-1) ?? world.alerts.received.at(-1))?.message;
const hours = async (world: World, count: number) => {
  for (let hour = 0; hour < count; hour++) {
    world.clock.advance(HOUR_MS - (Date.parse(world.clock.now()) % HOUR_MS));
    await world.reconcile({ wait: true });
  }
};
const starved = async (count: number, jobs = [starving()]) => {
  const world = aWorld({ jobs });
  await world.reconcile();
  await hours(world, count);
  return world;
};

describe.each([
  ['a partition for each run time', BY_HOUR],
  ['one table for them all', {}],
])('an hourly job with %s that lacks its input', (_, partition) => {
  it('is one alert with a count after two days, and one recovery when the data has come', async () => {
    const world = await starved(48, [starving({}, partition)]);
    expect(heard(world)).toEqual(['raw deadline firing']);
    expect(latestText(world)).toMatch(/No data for 48 run times[^]*lake\.raw[^]*_SUCCESS does not exist/);
    feed(world);
    await hours(world, 2);
    expect(heard(world)).toEqual(['raw deadline firing', 'raw deadline recovered']);
  });

  it.each([
    ['suspend', { suspend: true }],
    ['a removed deadline', { deadline: undefined }],
    ['a longer deadline', { deadline: '30d' }],
    ['a rename', { name: 'landed', renamedFrom: 'raw' }],
  ])('does not recover by %s', async (_, change) => {
    const world = await starved(3, [starving({}, partition)]);
    world.commit({ jobs: [starving(change, partition)] });
    await world.reconcile({ jobs: new Set() });
    await hours(world, 2);
    expect(heard(world)).toEqual(['raw deadline firing']);
    world.commit({ jobs: [starving({ ...change, suspend: false }, partition)] });
    feed(world);
    await hours(world, 1);
    expect(world.alerts.received.map(({ state }) => state)).toEqual(['firing', 'recovered']);
  });

  it.each([
    ['cancel', (world: World) => world.cancel('raw'), /cancelled or skipped/],
    ['the removal of the job', (world: World) => world.commit({ jobs: [job('other')] }), /left the catalog/],
  ])('is closed by %s, without a recovery', async (_, end, message) => {
    const world = await starved(3, [starving({}, partition)]);
    await end(world);
    await world.reconcile({ wait: true });
    expect(heard(world)).toEqual(['raw deadline firing', 'raw deadline closed']);
    expect(world.alerts.received[1].message).toMatch(message);
    const { jobs, alerts } = await world.ledger.open();
    expect([jobs.get('raw')?.missed, alerts?.entries]).toEqual([undefined, []]);
  });
});

it('does not call it a recovery if one run time was given up and the rest have come', async () => {
  const world = await starved(3);
  await world.cancel('raw', { runTime: '2026-12-01T04:00:00.000Z' });
  await world.reconcile();
  feed(world);
  await hours(world, 1);
  expect(heard(world)).toEqual(['raw deadline firing', 'raw deadline closed']);
});

describe('a trouble with more late run times than a record keeps', () => {
  const HOURLY = anOutsideInput({ location: 's3://landing/${{ run.date }}/${{ run.hour }}/', waitFor: '_SUCCESS' });
  const FIRST = '2026-12-01T03:00:00.000Z';
  const lateHours = Array.from({ length: 150 }, (_, at) => addMs(FIRST, 2 * at * HOUR_MS));
  const land = (world: World, at: string) =>
    world.store.write(`s3://landing/${at.slice(0, 10)}/${at.slice(11, 13)}/_SUCCESS`, '');
  const missedBy = async (world: World) => (await world.ledger.open()).jobs.get('raw')?.missed;

  /** Every other hour lacks its file. */
  const everyOtherLate = async () => {
    const schedule = { cron: '0 * * * *', catchUp: 'all' };
    const world = await starved(0, [
      starving({ inputs: [HOURLY], schedule, maxRunning: 100, outputs: [anOutput({ partition: BY_HOUR })] }),
    ]);
    for (const at of lateHours) land(world, addMs(at, HOUR_MS));
    world.advance('299h');
    await world.reconcile({ wait: true });
    return world;
  };

  it('remembers all that are still awaited, and recovers when they come', async () => {
    const world = await everyOtherLate();
    expect(await missedBy(world)).toEqual(lateHours);
    for (const at of lateHours) land(world, at);
    await world.reconcile({ wait: true });
    expect(heard(world)).toEqual(['raw deadline firing', 'raw deadline recovered']);
  }, 60_000);

  it('forgets the oldest that were given up, and still ends without a recovery', async () => {
    const world = await everyOtherLate();
    for (const runTime of lateHours.slice(1, 50)) await world.cancel('raw', { runTime });
    await world.reconcile();
    expect(await missedBy(world)).toEqual([FIRST, ...lateHours.slice(50)]);
    for (const at of lateHours) land(world, at);
    await world.reconcile({ wait: true });
    expect(heard(world)).toEqual(['raw deadline firing', 'raw deadline closed']);
  }, 60_000);
});

describe('jobs behind a trouble', () => {
  const behind = (raw) => {
    const clean = job('clean', { deadline: '30m', inputs: [anInput(raw)] });
    const report = job('report', { deadline: '30m', schedule: undefined, trigger: 'inputs', inputs: [anInput(clean)] });
    return [
      raw,
      clean,
      report,
      job('copy', { deadline: '30m', schedule: undefined, trigger: 'inputs', inputs: [anInput(raw)] }),
    ];
  };

  it('are named in the alert of the job that failed, and page neither then nor while they catch up', async () => {
    const world = aWorld({ jobs: behind(job('raw')) });
    world.script('raw', FAILS, FAILS, FAILS);
    await world.reconcile({ wait: true });
    await hours(world, 2);
    expect(heard(world)).toEqual(['raw failure firing']);
    expect(latestText(world)).toMatch(/No data for 3 run times[^]*Root exception: KeyError\n/);
    expect(/holds up (.*)\./.exec(latestText(world))[1].split(', ').sort()).toEqual([
      'lake.clean',
      'lake.copy',
      'lake.report',
    ]);
    await world.backfill({ job: 'raw', from: '2026-12-01T03:00Z', to: '2026-12-01T05:00Z' });
    await world.reconcile();
    expect(heard(world)).toEqual(['raw failure firing']);
    await world.reconcile({ wait: true });
    expect(heard(world)).toEqual(['raw failure firing', 'raw failure recovered']);
    expect((await world.show('lake.report'))?.partitions).toHaveLength(3);
  });

  it('page once, at the job that they wait for, if that has no deadline itself', async () => {
    const world = await starved(3, behind(starving({ deadline: undefined })));
    expect(heard(world)).toEqual(['raw blocking firing']);
    expect(latestText(world)).toMatch(/holds up[^]*_SUCCESS does not exist/);
    feed(world);
    await hours(world, 1);
    expect(heard(world)).toEqual(['raw blocking firing', 'raw blocking recovered']);
  });

  it('still page for a trouble of their own', async () => {
    const world = aWorld({ jobs: behind(job('raw')) });
    world.script('raw', FAILS);
    world.script('clean', { endsAs: 'never' });
    await world.reconcile({ wait: true });
    world.advance('1h');
    for (let pass = 0; pass < 4; pass++) {
      await world.reconcile();
      world.advance('14m');
    }
    expect(heard(world)).toEqual(['raw failure firing', 'clean deadline firing']);
  });
});

describe('a job with two producers', () => {
  const [left, right] = [job('left'), job('right')];
  const TRIGGERED = { schedule: undefined, trigger: 'inputs' };
  const inputs = [anInput(left, { name: 'left' }), anInput(right, { name: 'right' })];
  const heldUp = async (world: World) =>
    Object.fromEntries(
      ((await world.ledger.open()).alerts?.entries ?? []).map(({ job, message }) => [
        job,
        /holds up (.*)\./.exec(message)?.[1],
      ]),
    );

  it.each([
    ['a schedule', {}],
    ['`trigger: inputs`', TRIGGERED],
  ])('and %s is named by both when both have failed, and so are the jobs behind it', async (_, options) => {
    const both = job('both', { inputs, ...options });
    const world = aWorld({ jobs: [left, right, both, job('last', { inputs: [anInput(both)], ...TRIGGERED })] });
    for (const name of ['left', 'right']) world.script(name, FAILS);
    await world.reconcile({ wait: true });
    const named = { left: 'lake.both, lake.last', right: 'lake.both, lake.last' };
    expect(await heldUp(world)).toEqual(named);
    await hours(world, 26);
    expect(await heldUp(world)).toEqual(named);
    await world.run('right', { at: '2026-12-01T03:00Z' });
    await world.reconcile({ wait: true });
    expect(await heldUp(world)).toEqual({ left: named.left });
  });

  it('is named by the one that has failed while it also lacks a file', async () => {
    const file = anOutsideInput({ waitFor: '_SUCCESS' });
    const world = aWorld({ jobs: [right, job('both', { inputs: [file, anInput(right)] })] });
    world.script('right', FAILS);
    await world.reconcile({ wait: true });
    expect(await heldUp(world)).toEqual({ right: 'lake.both' });
  });

  it.each([{}, TRIGGERED])('is not named for a failed run time that it does not read, with %o', async (options) => {
    const world = aWorld({ jobs: [left, right] });
    world.script('right', FAILS);
    await world.reconcile({ wait: true });
    world.advance('1h');
    world.commit({ jobs: [left, right, job('both', { inputs, ...options })] });
    world.script('left', FAILS);
    await world.reconcile({ wait: true });
    expect(await heldUp(world)).toEqual({ left: 'lake.both', right: undefined });
  });
});

describe('a failure that nobody mends', () => {
  const broken = async () => {
    const world = aWorld({ jobs: [job('raw')] });
    world.script('raw', FAILS);
    await world.reconcile({ wait: true });
    return world;
  };

  it('does not hide the next outage, which is told of at most once a day', async () => {
    const world = await broken();
    await hours(world, 2);
    world.script('raw', ...Array(30).fill(FAILS));
    await hours(world, 20);
    expect(heard(world)).toHaveLength(1);
    await hours(world, 10);
    expect(world.alerts.received).toMatchObject([
      { key: 'raw/data' },
      { key: 'raw/data', repeatedAt: expect.any(String) },
    ]);
  });

  it.each([{ runTime: '2026-12-01T03:00:00.000Z' }, { failed: true }])(
    'is given up by `cancel` with %o, and not without',
    async (how) => {
      const world = await broken();
      await world.cancel('raw');
      await hours(world, 1);
      expect(heard(world)).toEqual(['raw failure firing']);
      await world.cancel('raw', how);
      await world.reconcile();
      expect(heard(world)).toEqual(['raw failure firing', 'raw failure closed']);
      expect(await world.ledger.skips('raw')).toMatchObject([
        { from: '2026-12-01T03:00:00.000Z', reason: 'it was cancelled by tester' },
      ]);
    },
  );
});

describe('a stream', () => {
  const aStream = () => aWorld({ jobs: [aJob({ name: 'feed', mode: 'streaming', outputs: [] })] });
  const passes = async (world: World, count: number) => {
    for (let pass = 0; pass < count; pass++) {
      world.advance('5m');
      await world.reconcile();
    }
  };

  it('that fails every twenty minutes is one alert, and is started again promptly each time', async () => {
    const world = aStream();
    world.script('feed', ...Array(8).fill({ ...FAILS, takes: '20m' }));
    await passes(world, 44);
    expect([heard(world), world.jobRuns().length]).toEqual([['feed failure firing'], 9]);
    await passes(world, 12);
    expect(heard(world)).toEqual(['feed failure firing', 'feed failure recovered']);
  });

  it('that fails after many hours has recovered once it has stayed up for ten minutes', async () => {
    const world = aStream();
    world.script('feed', { ...FAILS, takes: '8h' });
    await world.reconcile();
    world.advance('8h');
    await passes(world, 5);
    expect(heard(world)).toEqual(['feed failure firing', 'feed failure recovered']);
  });
});

describe('many failures', () => {
  it('keep a consumer waiting after the 501st, with no recovery', { timeout: 120_000 }, async () => {
    const raw = job('raw', { schedule: { cron: '0 * * * *', catchUp: 'all' }, maxRunning: 100 }, {});
    const world = aWorld({ jobs: [raw, job('daily', { schedule: '0 4 * * *', inputs: [anInput(raw)] }, BY_DAY)] });
    await world.reconcile({ wait: true });
    const published = world.jobRuns('daily').length;
    world.script('raw', ...Array(501).fill(FAILS));
    world.advance('501h');
    await world.reconcile({ wait: true });
    expect(world.jobRuns('daily')).toHaveLength(published);
    expect(heard(world)).toEqual(['raw failure firing']);
    expect(latestText(world)).toContain('No data for 501 run times');
    expect((await world.ledger.open()).jobs.get('raw')?.failures).toHaveLength(500);
    await hours(world, 1);
    expect(heard(world)).toEqual(['raw failure firing', 'raw failure recovered']);
  });

  it.each([
    ['every run time of a job with a partition for each', true, 1],
    ['every third of a job that skips to the latest', false, 3],
  ])('take the same room after 50,000 as after 1,000, for %s', (_, isKeyed, step) => {
    const cadence = { cron: '0 * * * *', timezone: 'UTC' };
    const after = (count: number) => {
      let record = { failures: [] };
      for (let n = 0; n < count; n++) {
        record = withFailure(
          record,
          { runTime: addMs('2020-01-01T00:00:00.000Z', n * step * HOUR_MS) },
          { cadence, isKeyed },
        );
      }
      return record;
    };
    const many = after(50_000);
    expect(JSON.stringify(many)).toHaveLength(JSON.stringify(after(1000)).length);
    expect(countRunTimes(failedRunTimes(many))).toBe((50_000 - 501) * step + 501);
  });
});

describe('the alerts that format 1 left open, one for each run time', () => {
  const upgraded = async () => {
    const world = await starved(3);
    const { layout } = world.ledger;
    const entries = ['03', '04', '05'].map((hour) => {
      const runTime = `2026-12-01T${hour}:00:00.000Z`;
      return {
        key: `raw/late/${runTime}`,
        kind: 'deadline',
        job: 'raw',
        runTime,
        message: 'Late.',
        recovered: false,
        told: { memory: 'firing' },
      };
    });
    world.store.write(layout.alerts, JSON.stringify({ formatVersion: 1, writeId: 'w', entries }));
    const record = JSON.parse(new TextDecoder().decode((await world.store.get(layout.record('jobs', 'raw')))?.body));
    world.store.write(layout.record('jobs', 'raw'), JSON.stringify({ ...record, missed: undefined }));
    world.alerts.received.length = world.alerts.amended.length = 0;
    return { world, keys: entries.map(({ key }) => key) };
  };

  it.each([{}, { suspend: true }])('become one without calling anyone, with %o', async (change) => {
    const { world, keys } = await upgraded();
    world.commit({ jobs: [starving(change)] });
    await world.reconcile();
    expect(heard(world)).toEqual([]);
    expect(world.alerts.amended.map(({ key, state }) => [key, state])).toEqual([
      [keys[0], 'firing'],
      [keys[1], 'closed'],
      [keys[2], 'closed'],
    ]);
    world.commit({ jobs: [starving()] });
    feed(world);
    await hours(world, 1);
    expect(world.alerts.received).toMatchObject([{ key: keys[0], state: 'recovered' }]);
  });

  it('cost a target that cannot be corrected no message', async () => {
    const { world } = await upgraded();
    world.alerts.amend = undefined;
    await world.reconcile();
    expect([heard(world), (await world.ledger.open()).alerts?.entries.length]).toEqual([[], 1]);
  });
});
