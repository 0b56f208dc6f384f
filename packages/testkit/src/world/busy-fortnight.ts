import type { JobDefinition } from '@runyard/catalog';
import { aJob, anInput, anOutput, anOutsideInput, BY_DAY, type JobOptions } from '../builders/definitions.ts';
import { Random } from '../memory/random.ts';
import { aWorld, type World } from './world.ts';

const MISSING_MODULE = `Traceback (most recent call last):
  File "/tmp/spark-1/main.py", line 3, in <module>
    import pyproj
ModuleNotFoundError: No module named 'pyproj'
`;

/** A small team's catalog after two weeks: one job has just failed, one waits for it, one is stale, one is running. */
export async function aBusyFortnight(): Promise<World> {
  const daily = (name: string, layer: string, reads: JobDefinition[], options: JobOptions = {}): JobDefinition => {
    const table = name.replaceAll('-', '_');
    return aJob({
      name,
      owner: '@acme/telemetry',
      schedule: '30 2 * * *',
      inputs:
        reads.length > 0 ? reads.map((job) => anInput(job)) : [anOutsideInput({ location: `s3://acme-raw/${name}/` })],
      outputs: [anOutput({ name: table, table: `${layer}.${table}`, partition: BY_DAY })],
      retries: 1,
      ...options,
    });
  };
  const readings = daily('readings', 'silver', [], { description: "Turns the sensors' raw CSV into typed Parquet." });
  const devices = daily('devices', 'silver', [], { owner: '@acme/fleet' });
  const status = daily('sensor-status', 'gold', [readings]);
  const average = daily('moving-average', 'gold', [readings]);
  const sites = daily('site-map', 'gold', [readings, devices], { owner: '@acme/fleet' });
  const jobs = [
    readings,
    devices,
    status,
    average,
    sites,
    daily('anomalies', 'gold', [average]),
    daily('fleet-health', 'gold', [sites, status]),
  ];

  const world = aWorld({
    jobs: [...jobs, daily('invoices', 'gold', [], { owner: '@acme/billing' })],
    now: '2026-11-18T02:40:00Z',
  });
  const random = new Random(7);
  world.scriptFor = () => ({ takes: `${random.between(20, 45)}s` });
  for (let day = 18; day <= 30; day += 1) {
    world.clock.advanceTo(`2026-11-${day}T02:41:00Z`);
    await world.reconcile({ wait: true });
  }
  world.clock.advanceTo('2026-12-01T02:41:00Z');
  world.scriptFor = ({ name }) => (name === 'site-map' ? { endsAs: 'FAILED', log: MISSING_MODULE } : { takes: '30s' });
  await world.reconcile({ wait: true });
  await world.run('moving-average', { at: '2026-11-29' });
  world.advance('4h');
  await world.run('invoices', { wait: false });
  await world.reconcile();
  world.advance('20s');
  return world;
}
