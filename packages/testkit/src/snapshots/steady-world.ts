import type { JobDefinition } from '@runyard/catalog';
import { aJob, anInput, anOutput, BY_DAY, type JobOptions } from '../builders/definitions.ts';
import { aWorld, type World } from '../world/world.ts';

/** A saved ledger was written from these definitions, so change none. */
export function steadyJobs(): JobDefinition[] {
  const output = (table: string, partition?: typeof BY_DAY): JobOptions => ({
    outputs: [anOutput({ name: 'out', table, partition })],
  });
  const readings = aJob({ name: 'readings', schedule: '0 2 * * *', ...output('gold.readings', BY_DAY) });
  return [
    readings,
    aJob({ name: 'report', trigger: 'inputs', inputs: [anInput(readings)], ...output('gold.report', BY_DAY) }),
    aJob({ name: 'lookup', trigger: 'change', ...output('gold.lookup') }),
    aJob({ name: 'stream', mode: 'streaming', outputs: [] }),
  ];
}

/** A world with nothing to do, and with all that a careless upgrade would rerun, restart or forget. */
export async function aSteadyWorld(): Promise<World> {
  const world = aWorld({ jobs: steadyJobs() });
  world.script('stream', { endsAs: 'never' });
  await world.reconcile({ wait: true });
  await world.run('readings', { writesRows: 4 });
  await world.reconcile({ wait: true });
  return world;
}
