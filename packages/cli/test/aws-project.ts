import { aParquetFile, aProject, argumentAfter, startAws, type EmrRun, type TestAws } from '@runyard/testkit';
import { afterAll, beforeAll, beforeEach } from 'vitest';

export const COLUMNS = { status: 'string', readings: 'bigint' };

export function aJob(name: string, more = '') {
  return `kind: Job
name: ${name}
schedule: '@daily'
spark:
  entryPoint: ${name}.py
  args: [--output, '\${{ outputs.main.location }}']
outputs:
  main:
    table: gold.${name}
    partition: { dt: '\${{ run.date }}' }
    columns: ${JSON.stringify(COLUMNS)}
${more}`;
}

/** It fires half a day from now, so that no second run time falls due during a test. */
export const aDailyJob = (name: string, more = '') =>
  aJob(name, more).replace('@daily', `0 ${(new Date().getUTCHours() + 12) % 24} * * *`);

/** The files of a streaming job that leaves room for others. */
export function aStream(name: string) {
  const spark = {
    entryPoint: `${name}.py`,
    args: ['${{ checkpoint.location }}'],
    conf: { 'spark.dynamicAllocation.maxExecutors': 4 },
  };
  return {
    [`jobs/${name}.yaml`]: JSON.stringify({ kind: 'Job', name, mode: 'streaming', spark }),
    [`jobs/${name}.py`]: '',
  };
}

export function outputOf(run: EmrRun, rows = 3, columns: Record<string, string> = COLUMNS) {
  return { [`${argumentAfter(run, '--output').replace(/\/$/, '')}/part-0.parquet`]: aParquetFile(columns, rows) };
}

/** An empty account for each test of the file, in which every job run writes three good rows, and a stream goes on. */
export function useAws() {
  let aws: TestAws;
  beforeAll(async () => {
    aws = await startAws();
  });
  beforeEach(async () => {
    await aws.reset();
    aws.script((run) => (run.request.mode === 'STREAMING' ? new Promise(() => undefined) : { files: outputOf(run) }));
  });
  afterAll(() => aws.stop());

  return {
    get aws() {
      return aws;
    },
    /** A committed catalog with the daily job `counts`. */
    project(files: Record<string, string> = {}) {
      return aProject({
        env: { ...aws.env, RUNYARD_POLL_MS: '50' },
        files: {
          'jobs/catalog.yaml': `kind: Catalog\nversion: 1\nname: demo\ndefaults: { application: etl, spark: { size: small } }\nenvironments:\n  prod: ${aws.environmentYaml}\n`,
          'jobs/etl.yaml':
            'kind: Application\nname: etl\nreleaseLabel: emr-7.12.0\nmaximumCapacity: { cpu: 400, memory: 3000GB }\n',
          'jobs/counts.yaml': aJob('counts'),
          'jobs/counts.py': 'print("counts")\n',
          ...files,
        },
      });
    },
    /** Where Glue says that each day's data is. */
    async locations(table = 'counts') {
      const { Partitions = [] } = await aws.glue.getPartitions({ DatabaseName: 'gold', TableName: table });
      return Object.fromEntries(
        Partitions.map((each) => [each.Values?.[0] ?? '', each.StorageDescriptor?.Location ?? '']),
      );
    },
    inputsOf: (action: string) => aws.calls.filter((call) => call.action === action).map(({ input }) => input as any),
    writes: () => aws.calls.filter(({ writes }) => writes),
  };
}
