import type { Project } from '@runyard/testkit';
import { runyard, timed } from '../measuring/commands.ts';

export const RELEASE = 'emr-7.12.0';
export const SCRIPT = 'jobs/count.py';

/** A job as short as Spark allows, so that whatever Runyard adds to it shows. It has no check that needs rows. */
export const ONE_LOCAL_JOB = {
  'jobs/catalog.yaml': 'kind: Catalog\nversion: 1\nname: bench\n',
  'jobs/etl.yaml': `kind: Application\nname: etl\nreleaseLabel: ${RELEASE}\n`,
  'jobs/count.yaml': `kind: Job
name: count
application: etl
spark:
  entryPoint: count.py
  args: ['\${{ outputs.main.location }}']
  driver: { memory: 2g }
outputs:
  main:
    table: lake.numbers
    columns: { id: bigint }
    checks:
      - minRows: 1000
`,
  [SCRIPT]: `import sys

from pyspark.sql import SparkSession

SparkSession.builder.getOrCreate().range(1000).write.parquet(sys.argv[1])
`,
};

/** Runs it to its publication, and gives the seconds that took. */
export async function runLocalJob(project: Project): Promise<number> {
  return (await timed(project, runyard('run', 'count'))).seconds;
}
