import { msBetween } from '@runyard/core';
import { aJob, anApplication, anOutput, aWorld, BY_DAY, Crash, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { listRunTimes } from '../src/index.ts';
import { PortError } from '../src/index.ts';

const JOB = 'sensor-status';
const TABLE = 'gold.sensor_status';
const outcomes = async (world: World) => (await world.attempts(JOB)).map(({ ending }) => ending.outcome);

describe('an attempt', () => {
  it.each(['FAILED', 'CANCELLED'] as const)(
    'leaves the table untouched when its job run writes files and ends %s (P1)',
    async (endsAs) => {
      const world = aWorld();
      await world.run(JOB);
      const before = await world.show(TABLE);
      expect((await world.run(JOB, { writesRows: 5, endsAs })).ok).toBe(false);
      expect(await world.show(TABLE)).toEqual(before);
    },
  );

  it('is retried with a doubling delay, each time with its own token and location (P2)', async () => {
    const world = aWorld({ jobs: [aJob({ retries: 2 })] });
    world.script(JOB, { endsAs: 'FAILED' }, { endsAs: 'FAILED' });
    expect((await world.run(JOB)).ok).toBe(true);
    const attempts = await world.attempts(JOB);
    const delays = attempts.slice(1).map(({ main }, at) => msBetween(attempts[at].endedAt, main.recordedAt));
    expect(delays).toEqual([60_000, 120_000]);
    expect(new Set(attempts.map(({ outputs }) => outputs[0].location)).size).toBe(3);
    expect(new Set(attempts.map(({ main }) => main.request.clientToken)).size).toBe(3);
  });

  it('is cancelled at its timeout, and seen to end before the next begins (P3)', async () => {
    const world = aWorld({
      jobs: [aJob({ timeout: '90s', retries: 1, retryDelay: '0s' })],
      emr: { timings: { cancelMs: 20_000 } },
    });
    await world.run(JOB, { endsAs: 'never' });
    const [first, second] = await world.attempts(JOB);
    expect(first.ending).toMatchObject({ cause: 'timeout', message: expect.stringContaining('1m30s') });
    expect(first.main.state).toBe('CANCELLED');
    expect(msBetween(first.main.recordedAt, first.endedAt)).toBeLessThan(120_000);
    expect(second.main.recordedAt >= first.endedAt).toBe(true);
  });

  it('adopts its job run after a crash, even if the token has been forgotten (P3)', async () => {
    const world = aWorld();
    world.crashAt('after', 'engine.startRun');
    await expect(world.run(JOB)).rejects.toThrow(Crash);
    world.emr.forgetTokens();
    await world.reconcile({ wait: true });
    expect([world.jobRuns().length, await outcomes(world)]).toEqual([1, ['published']]);
  });

  it('costs no retry when its start is throttled', async () => {
    const world = aWorld();
    let refusals = 3;
    world.intercept((call, proceed) =>
      call.name === 'engine.startRun' && refusals-- > 0
        ? Promise.resolve({ kind: 'later', why: 'Rate exceeded' })
        : proceed(),
    );
    await world.run(JOB);
    expect(await outcomes(world)).toEqual(['published']);
  });

  it('stays open when credentials expire, and the next pass publishes it', async () => {
    const world = aWorld();
    await world.run(JOB, { wait: false });
    world.advance('1m');
    const restore = world.intercept((call, proceed) =>
      call.name === 'engine.getRun' ? Promise.reject(new PortError('credentials', 'They expired.')) : proceed(),
    );
    await expect(world.reconcile({ wait: true })).rejects.toThrow('They expired.');
    restore();
    await world.reconcile();
    expect(await outcomes(world)).toEqual(['published']);
  });

  it('is retried when someone else cancels its job run, and not when Runyard was asked to', async () => {
    const world = aWorld({ jobs: [aJob({ retries: 2 })] });
    world.script(JOB, { endsAs: 'CANCELLED' }, { endsAs: 'never' });
    await world.run(JOB, { wait: false });
    await world.reconcile({ wait: true, timeoutMs: 300_000 });
    await world.cancel(JOB);
    expect((await world.attempts(JOB)).map(({ ending }) => ending)).toMatchObject([
      { cause: 'other' },
      { cause: 'asked' },
    ]);
  });

  it('stays open in a state that Runyard has never heard of', async () => {
    const world = aWorld();
    await world.run(JOB, { wait: false });
    world.advance('1m');
    world.intercept(async (call, proceed) =>
      call.name === 'engine.getRun' ? { ...((await proceed()) as object), state: 'SUCCEEDING' } : proceed(),
    );
    expect((await world.reconcile()).open).toMatchObject([{ state: 'running' }]);
    expect(await world.show(TABLE)).toBeUndefined();
  });

  it('fails with the reason when the engine refuses its request', async () => {
    const world = aWorld();
    world.intercept((call, proceed) =>
      call.name === 'engine.startRun' ? Promise.resolve({ kind: 'rejected', why: 'Bad role' }) : proceed(),
    );
    expect((await world.run(JOB, { wait: false })).result?.ending).toMatchObject({
      cause: 'rejected',
      message: 'The job run was refused: Bad role',
    });
  });

  it('is judged by the contract that it was recorded with', async () => {
    const world = aWorld();
    await world.run(JOB, { wait: false });
    world.commit({ jobs: [aJob({ outputs: [anOutput({ columns: { other: 'int' } })] })] });
    await world.reconcile({ wait: true });
    expect(await outcomes(world)).toEqual(['published']);
  });

  it('stays open when the wait for it times out', async () => {
    const world = aWorld({ jobs: [aJob({ trigger: 'change' })] });
    world.script(JOB, { takes: '2h' });
    expect(await world.reconcile({ wait: true, timeoutMs: 600_000 })).toMatchObject({
      ok: true,
      timedOut: true,
      open: [{ job: JOB }],
    });
  });

  it('starts an application whose auto start is off', async () => {
    const applications = [anApplication({ autoStartConfiguration: { enabled: false } })];
    const world = aWorld({ applications, emr: { timings: { createMs: 5000, startMs: 30_000 } } });
    expect((await world.run(JOB)).ok).toBe(true);
  });

  it('does not wait for ever on output that it may not read', async () => {
    const world = aWorld();
    world.intercept((call, proceed) =>
      call.name === 'store.readRange' ? Promise.reject(new PortError('refused', 'Access denied.')) : proceed(),
    );
    expect(await world.run(JOB)).toMatchObject({
      ok: false,
      open: [{ state: 'verifying' }],
      problems: [{ message: 'Access denied.' }],
    });
  });
});

describe('cancel', () => {
  it('stops the job run, sees it end, and allows no retry', async () => {
    const world = aWorld({ jobs: [aJob({ retries: 3 })], emr: { timings: { cancelMs: 20_000 } } });
    await world.run(JOB, { wait: false, endsAs: 'never' });
    expect(await world.cancel(JOB)).toMatchObject({ ok: true, open: [] });
    await world.reconcile({ wait: true });
    expect(world.jobRuns().map(({ state }) => state)).toEqual(['CANCELLED']);
  });

  it('publishes nothing of a job run that had already succeeded', async () => {
    const world = aWorld();
    await world.run(JOB, { wait: false });
    world.advance('1m');
    await world.cancel(JOB);
    expect([await outcomes(world), await world.show(TABLE)]).toEqual([['cancelled'], undefined]);
  });

  it('leaves no job run going when the attempt was recorded and never seen to start', async () => {
    const world = aWorld();
    world.crashAt('after', 'engine.startRun');
    await expect(world.run(JOB, { endsAs: 'never' })).rejects.toThrow(Crash);
    await world.cancel(JOB);
    expect(world.jobRuns().map(({ state }) => state)).toEqual(['CANCELLED']);
  });

  it('fails if the job run was not seen to end in time', async () => {
    const world = aWorld();
    await world.run(JOB, { wait: false, endsAs: 'never' });
    world.intercept(async (call, proceed) => (call.name === 'engine.cancelRun' ? undefined : proceed()));
    expect(await world.cancel(JOB, { timeoutMs: 60_000 })).toMatchObject({ ok: false, timedOut: true });
  });

  it('touches nothing for a job that was never applied', async () => {
    const world = aWorld({ jobs: [aJob(), aJob({ name: 'new', outputs: [] })] });
    await world.run(JOB, { wait: false });
    world.advance('10m');
    expect(await world.cancel('new')).toMatchObject({ ok: true, steps: [] });
  });

  it('takes a run time that a backfill has not queued yet', async () => {
    const world = aWorld({ jobs: [aJob({ schedule: '0 2 * * *', maxRunning: 1 })] });
    await world.backfill({ job: JOB, from: '2026-07-01', to: '2026-11-30', wait: false });
    const runTime = '2026-11-20T02:00:00.000Z';
    await world.cancel(JOB, { runTime });
    expect(await world.ledger.skips(JOB)).toMatchObject([{ from: runTime, through: runTime }]);
    const left = listRunTimes((await world.ledger.open()).jobs.get(JOB)?.backfills[0].runTimes ?? []);
    expect(left).toHaveLength(152 - 100 - 1);
    expect(left).not.toContain(runTime);
  });

  it('takes one run time, or all that is open and queued', async () => {
    const job = aJob({
      schedule: { cron: '0 2 * * *', start: '2026-11-29' },
      maxRunning: 2,
      outputs: [anOutput({ partition: BY_DAY })],
    });
    const world = aWorld({ jobs: [job] });
    world.script(JOB, { endsAs: 'never' }, { endsAs: 'never' });
    await world.reconcile();
    await world.cancel(JOB, { runTime: '2026-11-29T02:00:00.000Z' });
    expect(await outcomes(world)).toEqual(['cancelled']);
    await world.cancel(JOB);
    expect(await world.reconcile({ wait: true })).toMatchObject({ open: [], waiting: [] });
    expect(await world.ledger.skips(JOB)).toMatchObject([
      { from: '2026-12-01T02:00:00.000Z', reason: 'it was cancelled by tester' },
    ]);
  });
});

describe('a streaming job', () => {
  const stream = (options = {}) => aJob({ mode: 'streaming', outputs: [], ...options });
  const states = (world: World) => world.jobRuns().map(({ state }) => state);
  const aRunningStream = async () => {
    const world = aWorld({ jobs: [stream()] });
    world.scriptFor = () => ({ endsAs: 'never' });
    await world.reconcile({ wait: true });
    return world;
  };

  it('is started once, and not waited for', async () => {
    const world = await aRunningStream();
    await world.reconcile({ wait: true });
    expect(states(world)).toEqual(['RUNNING']);
  });

  it('restarts when its code changes, and that is no failure', async () => {
    const world = await aRunningStream();
    world.commit({ code: { [JOB]: 'print(2)' } });
    expect((await world.reconcile({ wait: true })).ok).toBe(true);
    expect(states(world)).toEqual(['CANCELLED', 'RUNNING']);
  });

  it('restarts for a drain', async () => {
    const world = await aRunningStream();
    world.commit({ applications: [anApplication({ releaseLabel: 'emr-7.13.0' })] });
    await world.reconcile({ wait: true });
    expect(states(world)).toEqual(['CANCELLED', 'RUNNING']);
    expect((await world.plan()).steps).toEqual([]);
  });

  it.each([[[stream({ suspend: true })]], [[]]])('stops when it is suspended or removed', async (jobs) => {
    const world = await aRunningStream();
    world.commit({ jobs });
    await world.reconcile({ wait: true });
    expect(states(world)).toEqual(['CANCELLED']);
  });

  it('counts it as a failure when its script just ends, and does not start it again at once', async () => {
    const world = await aRunningStream();
    world.emr.finish(world.jobRuns()[0], { state: 'SUCCESS' });
    expect((await world.reconcile()).failed).toMatchObject([{ ending: { cause: 'job' } }]);
    expect(states(world)).toEqual(['SUCCESS']);
  });

  it('runs once, whatever it still owed as a batch job', async () => {
    const schedule = { cron: '0 * * * *', start: '2026-11-20', catchUp: 'all' } as const;
    const world = aWorld({ jobs: [aJob({ schedule, outputs: [], maxRunning: 1 })] });
    await world.reconcile();
    world.advance('1m');
    world.scriptFor = () => ({ endsAs: 'never' });
    world.commit({ jobs: [stream()] });
    await world.reconcile();
    expect(world.jobRuns()).toHaveLength(2);
    expect(await world.plan()).toMatchObject({ waiting: [], backlog: [] });
  });

  it('is not restarted again and again for a change that AWS rejects', async () => {
    const world = await aRunningStream();
    world.commit({ applications: [anApplication({ releaseLabel: 'emr-7.13.0' })] });
    const mend = world.intercept(async (call, proceed) =>
      call.name === 'engine.updateApplication' ? { kind: 'rejected', why: 'No such release.' } : proceed(),
    );
    for (let pass = 0; pass < 3; pass += 1) {
      expect((await world.reconcile({ wait: true })).problems[0].message).toContain('No such release.');
      world.advance('10m');
    }
    expect(states(world)).toEqual(['CANCELLED', 'RUNNING']);
    mend();
    world.commit({});
    expect((await world.reconcile({ wait: true })).ok).toBe(true);
    expect((await world.plan()).steps).toEqual([]);
  });

  it('starts again after a failure, whatever its retries', async () => {
    const world = await aRunningStream();
    world.emr.finish(world.jobRuns()[0], { state: 'FAILED' });
    expect((await world.reconcile({ wait: true })).ok).toBe(false);
    world.advance('1m');
    await world.reconcile();
    expect(states(world)).toEqual(['FAILED', 'RUNNING']);
  });
});
