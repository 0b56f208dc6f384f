import { aJob, anInput, anOutput, BY_DAY, type JobOptions, type World } from '@runyard/testkit';
import { takeSnapshot } from '../src/index.ts';
import { logsLocationOf } from '../src/logs/files.ts';

export function snapshotOf(world: World) {
  return takeSnapshot({ catalog: world.catalog, ports: world });
}

/** Daily and partitioned by day: `raw` feeds `clean`, which feeds `report`. */
export function aChain(options: JobOptions = {}) {
  const link = (name: string, more: JobOptions = {}) =>
    aJob({
      name,
      schedule: '30 2 * * *',
      outputs: [anOutput({ name, table: `lake.${name}`, partition: BY_DAY })],
      ...options,
      ...more,
    });
  const raw = link('raw');
  const clean = link('clean', { inputs: [anInput(raw)] });
  return [raw, clean, link('report', { inputs: [anInput(clean)] })] as const;
}

/** The folder of the logs of the job's latest attempt, open or closed. */
export async function logsOf(world: World, job: string) {
  const open = (await world.ledger.open()).jobs.get(job)?.runs[0]?.attempt;
  return logsLocationOf(world.catalog.environment, (open ?? (await world.attempts(job)).at(-1)!).main)!;
}
