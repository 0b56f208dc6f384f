import type { JobDefinition } from '@runyard/catalog';
import { PortError } from '@runyard/reconciler';
import { aJob, anInput, anOutput, BY_DAY, type JobOptions } from '../builders/definitions.ts';
import type { PortCall } from '../world/calls.ts';
import { aWorld, Crash, type World } from '../world/world.ts';

/** Each of these jobs is left with an open attempt in the state that it is named for. */
export const OPEN_STATES = ['recorded', 'running', 'verifying', 'publishing', 'ending'] as const;

/** A saved ledger was written from these definitions, so add to them, and change none. */
export function busyJobs(): JobDefinition[] {
  const job = (name: string, output: Parameters<typeof anOutput>[0] = {}, fields: JobOptions = {}): JobDefinition =>
    aJob({ name, outputs: [anOutput({ name: 'out', table: `gold.${name}`, ...output })], ...fields });
  const byDayAndSite = { partition: BY_DAY, partitionBy: ['site'], retain: { versions: 2, for: '0s' } };
  const readings = job('readings', byDayAndSite, { schedule: '0 2 * * *' });
  const checks = [{ notNull: ['status'] }];
  return [
    readings,
    job('report', { partition: BY_DAY }, { trigger: 'inputs', inputs: [anInput(readings)] }),
    job('snapshot', {}, { schedule: { cron: '0 2 * * *', start: '2026-11-28', catchUp: 'latest' } }),
    job('broken'),
    ...OPEN_STATES.map((state) => job(state, state === 'verifying' ? { checks } : {})),
  ];
}

/** A world whose ledger holds every kind of document, and whose last reconciler was killed with work in hand. */
export async function aBusyWorld(): Promise<World> {
  const world = aWorld({ jobs: busyJobs() });
  await world.reconcile({ wait: true });
  await world.run('readings', { endsAs: 'FAILED' });
  await world.run('readings', { writesRows: 4 });
  await world.run('readings', { writesRows: 5 });
  await world.gc();
  await world.rollback('gold.readings');
  await world.run('broken', { endsAs: 'FAILED' });
  await world.reconcile({ wait: true });

  world.script('readings', { takes: '1h' });
  await world.backfill({ job: 'readings', from: '2026-11-29', to: '2026-12-01', maxRunning: 1, wait: false });
  const remove = world.intercept(async (call, proceed) => {
    if (holdsUpAnAttempt(call)) throw new PortError('refused', 'Access denied');
    return proceed();
  });
  await world.run('running', { takes: '1h', wait: false });
  for (const state of OPEN_STATES) if (state !== 'running') await world.run(state, { wait: false });
  world.advance('1m');
  world.crashAt('before', 'store.removeIfUnchanged');
  await world.reconcile().catch((error: unknown) => {
    if (!(error instanceof Crash)) throw error;
  });
  remove();
  return world;
}

function holdsUpAnAttempt(call: PortCall): boolean {
  return (
    (call.name === 'engine.startRun' && call.args[0].name.startsWith('recorded')) ||
    (call.name === 'tables.createTable' && call.args[0].name === 'gold.publishing') ||
    (call.name === 'store.put' && call.args[0].includes('/history/attempts/ending/'))
  );
}
