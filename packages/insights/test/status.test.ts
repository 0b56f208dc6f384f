import { aJob, anAwsEnvironment, anInput, anOutput, anOutsideInput, aWorld, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { statusOf } from '../src/index.ts';
import { aChain, snapshotOf } from './worlds.ts';

const status = async (world: World, jobs?: string[]) =>
  statusOf(await snapshotOf(world), { jobs: jobs && new Set(jobs) });
const states = async (world: World) =>
  Object.fromEntries((await status(world)).jobs.map(({ name, state }) => [name, state]));
const alone = (name: string, options: Parameters<typeof aJob>[0] = {}) =>
  aJob({ name, outputs: [], schedule: '30 2 * * *', ...options });

it('puts problems first, and says what each job is doing', async () => {
  const world = aWorld({
    environment: anAwsEnvironment({ samples: true }),
    jobs: [
      alone('manual', { schedule: undefined }),
      alone('fine'),
      alone('held', { suspend: true }),
      alone('retrying', { retries: 1, retryDelay: '1h' }),
      alone('slow'),
      alone('tardy', { deadline: '1m', inputs: [anOutsideInput({ waitFor: '_SUCCESS' })] }),
      alone('broken'),
    ],
  });
  world.script('slow', { endsAs: 'never' });
  for (const job of ['broken', 'retrying']) world.script(job, { endsAs: 'FAILED', stateDetails: 'token=abcdef123456' });
  await world.reconcile();
  world.advance('5m');
  await world.reconcile();

  const { jobs, lastPassAt } = await status(world);
  expect(lastPassAt).toMatch(/^2026-12-01T03:0/);
  expect(jobs).toMatchObject([
    { name: 'broken', state: 'failed', failures: [{ message: expect.stringContaining('token=****') }] },
    { name: 'tardy', state: 'late', waiting: [{ reason: expect.stringContaining('_SUCCESS') }] },
    { name: 'slow', state: 'running', running: [{ state: 'running', runTime: '2026-12-01T02:30:00.000Z' }] },
    { name: 'retrying', state: 'waiting', waiting: [{ notBefore: expect.stringMatching(/T04:0/) }] },
    { name: 'held', state: 'suspended', due: { count: 1 }, nextFiring: undefined },
    { name: 'fine', state: 'ok', nextFiring: '2026-12-02T02:30:00.000Z' },
    { name: 'manual', state: 'new' },
  ]);
  expect((await status(world, ['fine'])).jobs).toHaveLength(1);
});

it('notices that passes have stopped, and what is late for it', async () => {
  const world = aWorld({ jobs: [alone('daily', { deadline: '1h' })] });
  await world.reconcile({ wait: true });
  world.advance('20h');
  expect((await status(world)).passesHaveStopped).toBe(false);
  world.advance('20h');
  expect(await status(world)).toMatchObject({
    passesHaveStopped: true,
    jobs: [{ late: [{ reason: 'no pass has queued it' }] }],
  });
});

it('does not take a job with a damaged record for a new one', async () => {
  const world = aWorld({ jobs: [alone('one'), alone('two')] });
  await world.reconcile({ wait: true });
  world.store.write(world.ledger.layout.record('jobs', 'two'), '{');
  expect(await states(world)).toEqual({ two: 'damaged', one: 'ok' });
  expect((await status(world)).damage).toEqual([expect.stringContaining('jobs/two.json')]);
});

describe('staleness', () => {
  it('follows a republication downstream, and ends as each job is rebuilt', async () => {
    const world = aWorld({ jobs: [...aChain()] });
    await world.reconcile({ wait: true });
    await world.run('raw');
    expect((await status(world, ['report'])).jobs[0].stale).toMatchObject([
      { input: { table: 'lake.clean', change: 'stale' } },
    ]);
    expect(await states(world)).toEqual({ raw: 'ok', clean: 'stale', report: 'stale' });
    await world.run('clean');
    expect(await states(world)).toEqual({ raw: 'ok', clean: 'ok', report: 'stale' });
    await world.run('report');
    expect(await states(world)).toEqual({ raw: 'ok', clean: 'ok', report: 'ok' });
  });

  it('begins with a rollback from what was read, and ends with one to it', async () => {
    const world = aWorld({ jobs: aChain().slice(0, 2) });
    await world.reconcile({ wait: true });
    await world.run('raw');
    await world.rollback('lake.raw');
    expect(await states(world)).toEqual({ raw: 'ok', clean: 'ok' });
    await world.run('raw');
    await world.run('clean');
    await world.rollback('lake.raw');
    expect((await status(world)).jobs[0].stale).toMatchObject([
      { slice: 'dt=2026-12-01', input: { change: 'rolled back' } },
    ]);
  });

  it('comes back with a rollback to what was built from older input', async () => {
    const world = aWorld({ jobs: aChain().slice(0, 2) });
    await world.reconcile({ wait: true });
    await world.run('raw');
    await world.run('clean');
    await world.rollback('lake.clean');
    expect(await states(world)).toEqual({ raw: 'ok', clean: 'stale' });
  });

  it.each([
    ['its next run time', '30 2 * * *', 'ok'],
    ['a run by hand', undefined, 'stale'],
  ])('after an unpartitioned input is replaced by %s', async (_, schedule, state) => {
    const devices = aJob({ name: 'devices', schedule, outputs: [anOutput({ table: 'lake.devices' })] });
    const world = aWorld({ jobs: [devices, aJob({ name: 'reader', inputs: [anInput(devices)] })] });
    await world.run('devices');
    await world.run('reader');
    world.advance('1d');
    await world.run('devices');
    expect((await states(world)).reader).toBe(state);
  });

  it('reads no slice where nothing was ever revised', async () => {
    const world = aWorld({ jobs: [...aChain()] });
    await world.reconcile({ wait: true });
    const snapshot = await snapshotOf(world);
    snapshot.ledger.slices = () => Promise.reject(new Error('A slice was read'));
    expect((await statusOf(snapshot)).jobs).toHaveLength(3);
  });
});
