// A lost or restored ledger finds the stream that is going, and starts no second one on its checkpoint (P9).
import { aJob, anApplication, aWorld, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { PortError, recover } from '../src/index.ts';

const [JOB, STATE] = ['sensor-status', 's3://acme-runyard/prod/'];

describe('a stream', () => {
  const stream = (fields = {}) => ({
    jobs: [aJob({ mode: 'streaming', outputs: [], spark: { args: ['${{ checkpoint.location }}'] }, ...fields })],
  });
  const states = (world: World) => world.emr.runs.map(({ state }) => state);

  it('is adopted when the ledger is lost, however long it has run', async () => {
    const world = aWorld(stream());
    await world.reconcile();
    world.advance('90d');
    world.erase(STATE);
    expect((await world.reconcile()).steps.map(({ kind }) => kind)).toContain('adopt-run');
    await world.reconcile({ wait: true });
    expect(states(world)).toEqual(['RUNNING']);
  });

  it('is adopted when a restored ledger knows only the one before', async () => {
    const world = aWorld(stream());
    await world.reconcile();
    const restore = world.backUp();
    world.commit({ code: { [JOB]: 'print(2)' } });
    await world.reconcile({ wait: true });
    restore();
    for (let pass = 0; pass < 3; pass++) {
      await world.reconcile({ wait: true });
      world.advance('1h');
    }
    expect(states(world)).toEqual(['CANCELLED', 'RUNNING']);
    expect((await world.ledger.open()).jobs.get(JOB)?.failures).toEqual([]);
  });

  it('is stopped when it is suspended after the ledger is lost', async () => {
    const world = aWorld(stream());
    await world.reconcile();
    world.erase(STATE);
    world.commit(stream({ suspend: true }));
    await world.reconcile({ wait: true });
    expect(states(world)).toEqual(['CANCELLED']);
  });

  it('is picked up and restarted when its application has to drain after the ledger is lost', async () => {
    const world = aWorld(stream());
    await world.reconcile();
    world.erase(STATE);
    world.commit({ applications: [anApplication({ releaseLabel: 'emr-7.11.0' })] });
    for (let pass = 0; pass < 3; pass++) {
      world.advance('10m');
      await world.reconcile({ wait: true, timeoutMs: 300_000 });
    }
    expect(states(world)).toEqual(['CANCELLED', 'RUNNING']);
  });

  it('is not doubled after a `recover` from a branch that renames its application', async () => {
    const world = aWorld(stream());
    await world.reconcile();
    world.erase(STATE);
    const applications = [anApplication({ name: 'renamed', renamedFrom: 'etl' })];
    await world.operate(recover, world.branch({ ...stream({ application: 'renamed' }), applications }));
    await world.reconcile({ wait: true });
    expect([states(world), world.emr.applications.length]).toEqual([['RUNNING'], 1]);
  });

  it('is not doubled when it moves to another application after the ledger is lost', async () => {
    const world = aWorld({ ...stream(), applications: [anApplication(), anApplication({ name: 'other' })] });
    await world.reconcile();
    world.advance('3d');
    world.erase(STATE);
    world.commit(stream({ application: 'other' }));
    await world.reconcile({ wait: true });
    expect(states(world)).toEqual(['CANCELLED', 'RUNNING']);
    expect(new Set(world.emr.runs.map(({ applicationId }) => applicationId)).size).toBe(2);
  });

  it('is not started while its job runs cannot be listed, nor forgotten by a `run` of another job', async () => {
    const world = aWorld({ jobs: [...stream().jobs, aJob({ name: 'batch' })] });
    await world.reconcile();
    world.advance('3d');
    world.erase(STATE);
    await world.run('batch');
    const mend = world.intercept(({ name }, proceed) =>
      name === 'engine.listRuns' ? Promise.reject(new PortError('transient', 'Throttled')) : proceed(),
    );
    expect(await world.reconcile()).toMatchObject({ ok: false });
    mend();
    expect(await world.reconcile()).toMatchObject({ ok: true });
    expect(states(world)).toEqual(['RUNNING', 'SUCCESS']);
  });

  it('is not forgotten by a `run` from a branch that lacks it', async () => {
    const batch = aJob({ name: 'batch' });
    const world = aWorld({ jobs: [...stream().jobs, batch] });
    await world.apply();
    const restore = world.backUp();
    await world.reconcile();
    world.advance('3d');
    restore();
    await world.run('batch', { from: world.branch({ jobs: [batch] }) });
    world.advance('1h');
    await world.reconcile();
    expect(states(world)).toEqual(['RUNNING', 'SUCCESS']);
  });

  it.each(['lost', 'restored'])('is named if its job has left the catalog and the ledger is %s', async (fate) => {
    const world = aWorld(stream());
    await world.apply();
    const restore = world.backUp();
    await world.reconcile();
    if (fate === 'lost') world.erase(STATE);
    else restore();
    world.commit({ jobs: [aJob({ name: 'batch', schedule: '0 2 * * *' })] });
    await world.reconcile();
    expect(world.events.filter(({ kind }) => kind === 'warning')).toMatchObject([
      { message: expect.stringContaining(`${world.emr.runs[0].id} of "${JOB}" is going`) },
    ]);
  });

  it('is not doubled under a name that is forgotten, and stays on its checkpoint', async () => {
    const world = aWorld(stream());
    await world.reconcile();
    world.commit(stream({ name: 'renamed', renamedFrom: JOB }));
    await world.reconcile({ wait: true });
    world.erase(`${STATE}ledger/`);
    world.commit(stream({ name: 'renamed' }));
    expect((await world.reconcile()).problems).toMatchObject([
      { hint: expect.stringContaining(`renamedFrom: ${JOB}`) },
    ]);
    expect(states(world)).toEqual(['RUNNING']);
    world.commit({ ...stream({ name: 'renamed', renamedFrom: JOB }), code: { renamed: 'print(2)' } });
    await world.reconcile({ wait: true });
    expect(states(world)).toEqual(['CANCELLED', 'RUNNING']);
    const checkpoints = world.emr.runs.map(({ request }) => request.jobDriver.sparkSubmit.entryPointArguments[0]);
    expect(new Set(checkpoints)).toEqual(new Set([`${STATE}checkpoints/${JOB}/`]));
  });
});
