// `npm start`: runs the example catalog on local Spark with the built command, and shows what it published.
import { spawnSync } from 'node:child_process';
import { loadCatalog } from '@runyard/rules';

function runyard(...args: string[]): void {
  process.stderr.write(`\n$ runyard ${args.join(' ')}\n`);
  const { status } = spawnSync(process.execPath, ['dist/runyard.js', ...args], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

runyard('reconcile', '--wait');
for (const job of loadCatalog('jobs').resolve('local').jobs.values()) {
  for (const { table } of job.outputs) runyard('show', table, '--rows', '5');
}

process.stdout.write(`
The definitions are in jobs/, and all that was written is in .runyard/. To go on:

  alias runyard="node '$PWD/dist/runyard.js'"
  runyard status                        # every job at a glance
  runyard why gold.sensor_status        # the run, commit and inputs behind a table
  runyard run sensor-status             # run a job again, perhaps after editing its query
  runyard rollback gold.sensor_status   # and undo that
  runyard render job readings -e prod   # the request that EMR Serverless would get
`);
