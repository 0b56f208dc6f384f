import { describe, expect, it } from 'vitest';
import { aJob, anOutput, BY_DAY } from '../builders/definitions.ts';
import { describeEngine } from '../contracts/index.ts';
import { Account } from './account.ts';
import { aWorld, Crash } from './world.ts';

describeEngine('The engine of an account in memory', () => {
  const account = new Account({ emr: { timings: { createMs: 2000, startMs: 3000, stopMs: 2000, cancelMs: 2000 } } });
  account.emr.executor = ({ request }, finish) => {
    if (request.name === 'it-succeeds') finish({ state: 'SUCCESS' });
    if (request.name === 'it-fails') finish({ state: 'FAILED', stateDetails: 'ExitCode: 1' });
  };
  return { engine: account.engine, requestFor: () => ({}), tick: () => account.advance('1s') };
});

describe('a world', () => {
  it('shows the rows that a script wrote, with their partition values', async () => {
    const output = anOutput({ partition: BY_DAY, partitionBy: ['site'] });
    const world = aWorld({ jobs: [aJob({ schedule: '0 2 * * *', outputs: [output] })] });
    await world.run('sensor-status', { writesRows: [{ status: 'ok', readings: 7 }], partitions: ['site=a%2Fb'] });
    expect((await world.show('gold.sensor_status'))?.rows).toEqual([
      { status: 'ok', readings: 7, dt: '2026-12-01', site: 'a/b' },
    ]);
  });

  it('answers for the inspector as the script says', async () => {
    const output = anOutput({ checks: [{ notNull: ['status'] }] });
    const world = aWorld({ jobs: [aJob({ outputs: [output] })] });
    expect((await world.run('sensor-status', { offendingRows: 2 })).result?.ending).toMatchObject({ cause: 'check' });
    expect((await world.run('sensor-status')).result?.ending).toEqual({ outcome: 'published' });
    expect([world.emr.runs.length, world.jobRuns().length]).toEqual([4, 2]);
  });

  it('lets a killed process do nothing more, not even release its lease', async () => {
    const world = aWorld();
    world.crashAt('after', 'engine.startRun');
    await expect(world.run('sensor-status')).rejects.toThrow(Crash);
    expect(world.calls.at(-1)?.name).toBe('engine.startRun');
    expect(world.store.read(world.ledger.layout.lease)).toBeDefined();
  });
});
