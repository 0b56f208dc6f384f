// The first release went by its host's clock, so a ledger may hold times that have not come.
import { addMs, DAY_MS } from '@runyard/core';
import { aJob, anOutput, anOutsideInput, aWorld, BY_DAY, type JobOptions, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { type Context, reconcile, runJob } from '../src/index.ts';

function skewed<Result>(world: World, aheadMs: number, operation: (context: Context) => Promise<Result>) {
  const clock = { now: () => addMs(world.clock.now(), aheadMs), sleep: (ms: number) => world.clock.sleep(ms) };
  return world.operate((context) => operation({ ...context, ports: { ...context.ports, clock } }));
}

/** At 03:00 on 1 December. */
async function afterAFastPass(options: JobOptions, aheadMs = DAY_MS) {
  const world = aWorld({ jobs: [aJob(options)] });
  await world.reconcile({ wait: true });
  await skewed(world, aheadMs, (context) => reconcile(context, { wait: true }));
  return world;
}

const endings = ({ ended }: { ended: { attempt: { runTime: string; ending: { outcome: string } } }[] }) =>
  ended.map(({ attempt }) => `${attempt.runTime.slice(8, 16)} ${attempt.ending.outcome}`);

describe('a ledger that a fast clock has written to', () => {
  it.each(['0 2 * * *', undefined])('publishes a fix of a job with the schedule %s', async (schedule) => {
    const world = await afterAFastPass({ schedule });
    const runTime = schedule ? '2026-12-02T02:00:00.000Z' : addMs(world.clock.now(), DAY_MS);
    await skewed(world, DAY_MS, (context) => runJob(context, { job: 'sensor-status', runTime, wait: true }));
    const { result } = await world.run('sensor-status');
    expect(result?.ending).toEqual({ outcome: 'published' });
    expect((await world.show('gold.sensor_status'))?.location).toBe(result?.outputs[0].location);
  });

  it('still keeps old run times from the table', async () => {
    const world = await afterAFastPass({ schedule: '0 2 * * *' });
    expect(endings(await world.run('sensor-status', { at: '2026-11-30' }))).toEqual(['30T02:00 superseded']);
  });

  it('is told from a run time that somebody asked for in the future', async () => {
    const world = aWorld({ jobs: [aJob({ schedule: '0 2 * * *' })] });
    await world.run('sensor-status', { at: '2026-12-02' });
    expect(endings(await world.run('sensor-status'))).toEqual(['01T02:00 superseded']);
  });

  it.each([
    ['all', { partition: { ...BY_DAY, hr: '${{ run.hour }}' } }],
    ['latest', {}],
  ] as const)('runs each run time when it really comes, with catchUp: %s', async (catchUp, output) => {
    const world = await afterAFastPass({ schedule: { cron: '0 */6 * * *', catchUp }, outputs: [anOutput(output)] });
    const ended: string[] = [];
    for (let pass = 0; pass < 5; pass++) {
      world.advance('6h');
      ended.push(...endings(await world.reconcile({ wait: true })));
    }
    expect(ended).toEqual(['01T06', '01T12', '01T18', '02T00', '02T06'].map((hour) => `${hour}:00 published`));
    expect(world.events.filter(({ kind }) => kind === 'warning')).toHaveLength(1);
  });

  it('runs again what was five minutes early', async () => {
    const world = await afterAFastPass({ schedule: '4 3 * * *' }, 300_000);
    expect(endings(await world.reconcile({ wait: true }))).toEqual([]);
    world.advance('5m');
    expect(endings(await world.reconcile({ wait: true }))).toEqual(['01T03:04 published']);
  });

  it('starts no queued run time before it has come', async () => {
    const inputs = [anOutsideInput({ waitFor: '_SUCCESS' })];
    const world = await afterAFastPass({ schedule: { cron: '0 2 * * *', catchUp: 'all' }, inputs });
    world.store.write('s3://acme-raw/readings/_SUCCESS', '');
    expect(endings(await world.reconcile({ wait: true }))).toEqual(['01T02:00 published']);
    world.advance('1d');
    expect(endings(await world.reconcile({ wait: true }))).toEqual(['02T02:00 published']);
  });

  it("neither waits a day for a retry nor takes an old failure for this pass's", async () => {
    const world = aWorld({ jobs: [aJob({ retries: 1, retryDelay: '1m' }), aJob({ name: 'other', outputs: [] })] });
    for (const job of ['sensor-status', 'other']) {
      world.script(job, { endsAs: 'FAILED' });
      await skewed(world, DAY_MS, (context) => runJob(context, { job, runTime: world.clock.now() }));
    }
    world.advance('10m');
    await skewed(world, DAY_MS, reconcile);
    expect(await world.reconcile()).toMatchObject({ ok: true, open: [{ job: 'sensor-status' }] });
  });

  it('finds the job run of a request that it has dated ahead', async () => {
    const world = aWorld({ emr: { tokenLifetimeMs: 1000 } });
    world.crashAt('after', 'engine.startRun');
    const request = { job: 'sensor-status', runTime: world.clock.now() };
    await expect(skewed(world, DAY_MS, (context) => runJob(context, request))).rejects.toThrow('Killed');
    world.advance('3h');
    await world.reconcile({ wait: true });
    expect(world.jobRuns()).toHaveLength(1);
  });
});

it('runs nothing again after a pass with a slow clock', async () => {
  const world = await afterAFastPass({ schedule: '0 2 * * *' }, -DAY_MS);
  expect(endings(await world.reconcile({ wait: true }))).toEqual([]);
});
