import { aJob, anApplication, anInput, anOutput, aWorld, BY_DAY, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';

/** As the adapter paces them: a burst of 25, and then one a second. It gives the second at which each went out. */
function paceStarts(world: World): number[] {
  const [began, sent] = [world.clock.nowMs, [] as number[]];
  let fullAt = -Infinity;
  world.intercept(async ({ name }, proceed) => {
    if (name !== 'engine.startRun') return proceed();
    fullAt = Math.max(fullAt, world.clock.nowMs) + 1000;
    const waitMs = fullAt - 25_000 - world.clock.nowMs;
    if (waitMs > 0) await world.clock.sleep(waitMs);
    sent.push((world.clock.nowMs - began) / 1000);
    return proceed();
  });
  return sent;
}

async function manyDue(count: number) {
  const jobs = Array.from({ length: count }, (_, index) =>
    aJob({ name: `job-${index}`, schedule: '0 2 * * *', outputs: [anOutput({ table: `gold.table_${index}` })] }),
  );
  const world = aWorld({
    jobs,
    applications: [anApplication({ schedulerConfiguration: { maxConcurrentRuns: 1000 } })],
  });
  world.scriptFor = () => ({ takes: '3s' });
  await world.apply();
  const began = world.clock.nowMs;
  const published: number[] = [];
  world.intercept(({ name }, proceed) => {
    if (name === 'tables.createTable') published.push((world.clock.nowMs - began) / 1000);
    return proceed();
  });
  return { world, sent: paceStarts(world), published, seconds: () => (world.clock.nowMs - began) / 1000 };
}

describe('more starts than the service takes at once', () => {
  it('end with the timeout, and what is left stays queued for the next pass', async () => {
    const { world, sent, published, seconds } = await manyDue(90);
    const outcome = await world.reconcile({ wait: true, timeoutMs: 10_000 });
    expect([seconds(), sent.length]).toEqual([10, 35]);
    expect(published.length).toBeGreaterThanOrEqual(25);
    expect(outcome).toMatchObject({ ok: true, timedOut: true });
    expect(outcome.waiting.map(({ reason }) => reason)).toEqual(Array(55).fill('it is queued'));
    await world.reconcile({ wait: true });
    expect([world.jobRuns().length, published.length]).toEqual([90, 90]);
  });

  it.each([{}, { timeoutMs: 1000 }, { wait: true }])(
    'all go out at full pace, beside publications: %o',
    async (how) => {
      const { world, sent, published } = await manyDue(300);
      await world.reconcile(how);
      expect([sent.length, sent.at(-1)]).toEqual([300, 275]);
      const delays = sent.slice(0, 270).map((at, index) => published[index] - at);
      expect(Math.max(...delays)).toBeLessThanOrEqual(10);
    },
  );

  it('end with the timeout too if they were recorded earlier', async () => {
    const { world, sent, seconds } = await manyDue(90);
    const remove = world.intercept(async ({ name }, proceed) =>
      name === 'engine.startRun' ? { kind: 'later', why: 'throttled' } : proceed(),
    );
    await world.reconcile({ wait: true, timeoutMs: 0 });
    remove();
    const before = seconds();
    const { open, timedOut } = await world.reconcile({ wait: true, timeoutMs: 10_000 });
    expect([seconds() - before, timedOut]).toEqual([10, true]);
    expect(open.filter(({ state }) => state === 'recorded')).toHaveLength(90 - sent.length);
  });

  it('get somewhere however short the timeout', async () => {
    const { world, sent } = await manyDue(90);
    await world.reconcile({ wait: true, timeoutMs: 0 });
    expect(sent).toHaveLength(27);
  });
});

it('begins no more publications once the timeout is well past', async () => {
  const { world, published } = await manyDue(100);
  world.scriptFor = () => ({ takes: '1h' });
  await world.reconcile();
  world.advance('2h');
  world.intercept(async ({ name }, proceed) => {
    if (name === 'tables.createTable') await world.clock.sleep(6000);
    return proceed();
  });
  expect(await world.reconcile({ wait: true, timeoutMs: 1000 })).toMatchObject({ ok: true, timedOut: true });
  expect(published).toHaveLength(32);
});

describe('a run by hand whose input is still to come', () => {
  const ingest = aJob({
    name: 'ingest',
    schedule: '0 1 * * *',
    outputs: [anOutput({ name: 'readings', table: 'silver.readings', partition: BY_DAY })],
  });
  const report = aJob({
    name: 'report',
    schedule: '0 2 * * *',
    inputs: [anInput(ingest)],
    outputs: [anOutput({ partition: BY_DAY })],
  });
  const commands = {
    run: (world: World) => world.run('report'),
    backfill: (world: World) => world.backfill({ job: 'report', from: '2026-12-01', to: '2026-12-02' }),
  };

  async function aBusyWorld() {
    const world = aWorld({ jobs: [ingest, report, aJob({ name: 'other', outputs: [] })] });
    await world.apply();
    await world.run('other', { takes: '5h', wait: false });
    await world.run('ingest', { at: '2026-11-01', takes: '5h', wait: false });
    return world;
  }

  it.each(Object.entries(commands))('says at once what is missing if nobody has started that: %s', async (_, ask) => {
    const world = await aBusyWorld();
    const began = world.clock.now();
    expect(await ask(world)).toMatchObject({
      ok: false,
      timedOut: false,
      waiting: [{ reason: 'silver.readings dt=2026-12-01 is still to come from ingest' }],
    });
    expect(world.clock.now()).toBe(began);
  });

  it.each(Object.entries(commands))('waits for the attempt that makes it, and no other: %s', async (_, ask) => {
    const world = await aBusyWorld();
    await world.run('ingest', { takes: '10m', wait: false });
    expect(await ask(world)).toMatchObject({ ok: true, waiting: [] });
    expect(world.clock.now() < '2026-12-01T03:30').toBe(true);
  });
});
