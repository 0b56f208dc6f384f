import { existsSync } from 'node:fs';
import { aProject } from '@runyard/testkit';
import { expect, it, vi } from 'vitest';

const CATALOG = `kind: Catalog
version: 1
name: demo
vars: { signals: ../signals }
---
kind: Application
name: etl
releaseLabel: emr-7.12.0
---
kind: Job
name: numbers
application: etl
trigger: change
retries: 1
spark:
  entryPoint: main.py
  args: ['\${{ outputs.main.location }}', '\${{ vars.signals }}']
outputs:
  main: { table: gold.numbers }
`;

/** Writes its rows, says so, and then stays open until it is told to end. */
const SCRIPT = `import os, sys, time
from pyspark.sql import SparkSession

output, signals = sys.argv[1:]
SparkSession.builder.getOrCreate().range(7).coalesce(1).write.parquet(output)
with open(os.path.join(signals, "written"), "a") as file:
    file.write(output + "\\n")
while os.path.isdir(signals) and not os.path.exists(os.path.join(signals, "end")):
    time.sleep(0.05)
`;

it('picks up the job run of a reconciler that was killed while Spark ran (P1, P3, P7)', async () => {
  const project = aProject({
    files: {
      'jobs/catalog.yaml': CATALOG,
      'jobs/main.py': SCRIPT,
      'signals/.keep': '',
    },
  });
  const first = project.start('reconcile --wait');
  await Promise.race([
    vi.waitUntil(() => existsSync(project.path('signals/written')), { timeout: 540_000, interval: 100 }),
    first.done.then(({ stderr }) => expect.fail(`It ended before Spark had written anything: ${stderr}`)),
  ]);
  first.process.kill('SIGKILL');
  expect((await first.done).exitCode).toBeNull();

  expect((await project.run('reconcile --json')).json()).toMatchObject({
    open: [{ job: 'numbers', state: 'running' }],
  });
  expect(await project.run('show gold.numbers')).toMatchObject({ exitCode: 1 });

  project.write({ 'signals/end': '' });
  expect(await project.run('reconcile --wait')).toMatchObject({ exitCode: 0 });
  const [location, ...others] = project.read('signals/written').trim().split('\n');
  expect(others).toEqual([]);
  expect((await project.run('show gold.numbers --json')).json()).toMatchObject({ location, rowCount: 7 });
});
