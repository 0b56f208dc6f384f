import { aJob, anApplication, anInput, anOutput, aWorld, BY_DAY, type World } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { apply, PortError, reconcile } from '../src/index.ts';

const JOB = 'sensor-status';
const daily = aJob({ schedule: '0 2 * * *', outputs: [anOutput({ partition: BY_DAY })] });
const consumer = aJob({
  name: 'consumer',
  trigger: 'inputs',
  inputs: [anInput(daily)],
  outputs: [anOutput({ table: 'gold.consumer', partition: BY_DAY })],
});
const commitsOf = async (world: World, job = JOB) => (await world.attempts(job)).map(({ commit }) => commit);
const heard = (world: World) => world.alerts.received.map(({ kind, state }) => `${kind} ${state}`);

async function aDeployedWorld() {
  const world = aWorld({ jobs: [daily, consumer] });
  await world.reconcile({ wait: true });
  return { world, good: world.head };
}

describe('an invalid catalog (P6)', () => {
  it('is never applied, while what was deployed carries on and the command fails', async () => {
    const { world, good } = await aDeployedWorld();
    const { commit } = good.repository;
    const before = await world.ledger.open();
    world.commitInvalid({ jobs: [], applications: [anApplication({ name: 'other' })] });
    world.advance('2d');
    const outcome = await world.reconcile({ wait: true, prune: true });
    expect(outcome).toMatchObject({ ok: false, problems: [{ subject: 'catalog' }] });
    expect([await commitsOf(world), await commitsOf(world, 'consumer')]).toEqual(
      Array(2).fill([commit, commit, commit]),
    );
    expect(await world.ledger.open()).toMatchObject({ deployment: { commit }, policies: before.policies });
    expect(world.emr.applications).toHaveLength(1);
  });

  it('loses no trigger of a job that the last deploy could not apply', async () => {
    const world = aWorld({ jobs: [daily, consumer] });
    const mend = world.intercept(({ writes, args }, proceed) =>
      writes && args[0] === world.ledger.layout.record('jobs', 'consumer')
        ? Promise.reject(new PortError('transient', 'Throttled'))
        : proceed(),
    );
    await world.apply();
    mend();
    world.commitInvalid();
    await world.reconcile({ wait: true });
    world.commit({ jobs: [daily, consumer] });
    world.advance('1d');
    await world.reconcile({ wait: true });
    expect([world.jobRuns(JOB).length, world.jobRuns('consumer').length]).toEqual([2, 2]);
  });

  it('is refused by all that would use it', async () => {
    const { world } = await aDeployedWorld();
    world.commitInvalid();
    const range = { job: JOB, from: '2026-11-30', to: '2026-12-01' };
    for (const command of [
      () => world.apply(),
      () => world.plan(),
      () => world.run(JOB),
      () => world.backfill(range),
    ]) {
      await expect(command()).rejects.toThrow('broken.yaml');
    }
  });

  it('takes back the job that a branch has borrowed', async () => {
    const { world, good } = await aDeployedWorld();
    await world.run(JOB, { from: world.branch({ code: { [JOB]: 'print(2)' } }) });
    world.commitInvalid();
    world.advance('1d');
    await world.reconcile({ wait: true });
    expect((await commitsOf(world)).slice(2)).toEqual([good.repository.commit]);
  });

  it('has the right stand-in after a deploy from a branch died while storing its own', async () => {
    const { world, good } = await aDeployedWorld();
    world.crashAt('after', ({ writes, args }) => writes && args[0] === world.ledger.layout.definitions);
    await expect(world.operate(apply, world.branch({ jobs: [] }))).rejects.toThrow('Killed');
    await world.reconcile();
    world.commitInvalid();
    world.advance('1d');
    await world.reconcile({ wait: true });
    expect((await commitsOf(world)).slice(1)).toEqual([good.repository.commit]);
  });

  it('is one alert over several commits, which only a later valid commit of the default branch ends', async () => {
    const { world, good } = await aDeployedWorld();
    for (let commits = 0; commits < 2; commits++) {
      world.commitInvalid();
      await world.reconcile();
      await world.operate(reconcile, good);
    }
    await world.operate(reconcile, world.branch({}));
    await world.reconcile();
    expect(heard(world)).toEqual(['catalog firing']);
    expect(world.alerts.received[0].message).toContain('broken.yaml');
    world.commit({});
    expect((await world.reconcile()).ok).toBe(true);
    expect(heard(world)).toEqual(['catalog firing', 'catalog recovered']);
  });

  it('is no alert in a checkout that is out of date', async () => {
    const { world } = await aDeployedWorld();
    const broken = world.checkoutAt(world.commitInvalid());
    world.commit({});
    await world.reconcile();
    expect((await world.operate(reconcile, broken)).ok).toBe(false);
    expect(heard(world)).toEqual([]);
  });

  it('still publishes, alerts and loses no run time if the deployed definitions are gone', async () => {
    const { world } = await aDeployedWorld();
    world.script(JOB, { endsAs: 'FAILED' });
    await world.run(JOB, { at: '2026-11-29' });
    await world.run(JOB, { at: '2026-11-30', wait: false });
    world.store.erase(world.ledger.layout.definitions);
    await world.reconcile({ jobs: new Set() });
    world.commitInvalid({ jobs: [] });
    world.advance('1d');
    expect((await world.reconcile({ wait: true })).problems[0].message).toContain('nothing starts');
    expect([world.jobRuns(JOB).length, (await world.attempts(JOB)).length]).toEqual([3, 3]);
    await expect(world.gc()).rejects.toThrow('broken.yaml');
    expect(heard(world)).toEqual(['failure firing', 'catalog firing']);
    world.commit({ jobs: [daily, consumer] });
    await world.reconcile({ wait: true });
    expect([(await world.attempts(JOB)).length, (await world.attempts('consumer')).length]).toEqual([4, 3]);
  });
});
