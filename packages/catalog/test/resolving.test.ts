import { resolve } from 'node:path';
import { InvalidCatalogError } from '@runyard/catalog';
import { loadCatalog } from '@runyard/rules';
import { loadExample } from '@runyard/testkit/examples';
import { describe, expect, it } from 'vitest';
import type { Example } from '../src/loading/rule.ts';

const catalogOf = (example: Example, environment = 'prod') => loadExample(example).resolve(environment);
const jobOf = (example: Example, environment = 'prod') => catalogOf(example, environment).jobs.get('report')!;

const PRODUCER = `
name: readings
schedule: { cron: "30 2 * * *", timezone: Asia/Tokyo, start: 2026-12-01 }
spark: { args: ["\${{ outputs.out.location }}"] }
outputs:
  out: { table: Silver.Readings, partition: { DT: "\${{ run.date }}" } }
`;

describe('a job', () => {
  it('gets the documented defaults, and nothing that it did not declare', () => {
    expect(jobOf({})).toStrictEqual({
      name: 'report',
      source: { file: 'jobs/job.yaml', line: 1 },
      folder: resolve('jobs'),
      application: 'etl',
      mode: 'batch',
      trigger: 'manual',
      timezone: 'UTC',
      suspend: false,
      tags: {},
      inputs: [],
      outputs: [],
      retries: 0,
      retryDelayMs: 60_000,
      program: {
        kind: 'spark',
        entryPoint: 'main.py',
        size: 'small',
        driver: {},
        executor: {},
        args: [],
        conf: {},
        env: {},
        jars: [],
        pyFiles: [],
        files: [],
        archives: [],
        packages: [],
      },
    });
  });

  it('has its durations in milliseconds and its workers in Spark notation', () => {
    const job = jobOf({
      job: `
retryDelay: 90s
timeout: 0
deadline: 1h30m
maxRunning: 2
spark: { driver: metadata, executor: { cores: 2, memory: 6 GB, memoryOverhead: 1024M, disk: 100 } }`,
    });
    expect(job).toMatchObject({ retryDelayMs: 90_000, timeoutMs: 0, deadlineMs: 5_400_000, maxRunning: 2 });
    expect(job.program).toMatchObject({
      driver: { cores: 8, memory: '54g' },
      executor: { cores: 2, memory: '6g', memoryOverhead: '1024m', disk: '100g' },
    });
  });

  it('has outputs with folded names, canonical types, and partition keys apart from columns', () => {
    const job = `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: Gold.Status
    format: csv
    options: { header: true }
    partition: { dt: "\${{ run.date }}" }
    partitionBy: [Site]
    columns:
      userId: LONG
      price: DECIMAL(10, 2)
      dt: date
    checks: [{ notNull: [userId] }, { where: price > 0 }, { minRows: 3 }, { maxRowChange: 12.5%, severity: warn }]
    retain: { for: 2d }`;
    expect(jobOf({ job, catalog: 'environments: { prod: { databasePrefix: eu_ } }' }).outputs).toStrictEqual([
      {
        name: 'status',
        table: 'eu_gold.status',
        format: 'csv',
        csv: { header: true, sep: ',' },
        partition: [{ key: { name: 'dt', type: 'date' }, value: '${{ run.date }}' }],
        partitionBy: [{ name: 'site', type: 'string' }],
        columns: [
          { name: 'userid', type: 'bigint' },
          { name: 'price', type: 'decimal(10,2)' },
        ],
        checks: [
          { severity: 'error', kind: 'notNull', columns: ['userid'] },
          { severity: 'error', kind: 'where', condition: 'price > 0' },
          { severity: 'error', kind: 'minRows', rows: 3 },
          { severity: 'warn', kind: 'maxRowChange', fraction: 0.125 },
        ],
        replace: 'all',
        allowEmpty: false,
        allowBreakingChange: false,
        adopt: false,
        retain: { versions: 3, forMs: 2 * 86_400_000 },
      },
    ]);
  });

  it("comes after its producer, and inherits that one's schedule when inputs trigger it", () => {
    const consumer =
      'trigger: inputs\ninputs: { in: { table: silver.readings, partition: { dt: "${{ run.date }}" } } }';
    const { jobs } = catalogOf({
      job: `${consumer}\n---${PRODUCER}`,
      catalog: 'environments: { prod: { databasePrefix: eu_ } }',
    });
    const cadence = { cron: '30 2 * * *', timezone: 'Asia/Tokyo', start: '2026-11-30T15:00:00.000Z' };
    expect([...jobs.keys()]).toEqual(['readings', 'report']);
    expect(jobs.get('readings')).toMatchObject({ trigger: 'schedule', schedule: { ...cadence, catchUp: 'all' } });
    expect(jobs.get('report')).toMatchObject({
      timezone: 'Asia/Tokyo',
      schedule: { ...cadence, catchUp: 'all' },
      inputs: [
        { kind: 'catalog', table: 'eu_silver.readings', producer: 'readings', partition: { dt: '${{ run.date }}' } },
      ],
    });
  });

  it('has vars and the environment filled in, and the other expressions left for an attempt', () => {
    const example = {
      catalog: 'vars: { raw: ./sample }\nenvironments: { prod: { vars: { raw: "s3://raw-${{ environment }}" } } }',
      job: `
description: Reads \${{ vars.anything }}.
inputs: { a: { location: "\${{vars.raw}}/\${{ run.date }}/" }, b: { location: ../data/b.csv } }`,
    };
    const locations = (environment: string) =>
      jobOf(example, environment).inputs.map((input) => 'location' in input && input.location);
    expect(locations('local')).toEqual([`${resolve('jobs/sample')}/\${{ run.date }}/`, resolve('data/b.csv')]);
    expect(locations('prod')[0]).toBe('s3://raw-prod/${{ run.date }}/');
    expect(jobOf(example).description).toBe('Reads ${{ vars.anything }}.');
  });
});

describe('merging', () => {
  it('merges maps by key, replaces lists and scalars, and removes with null', () => {
    const example = {
      catalog: 'defaults: { retries: 2, timeout: 1h, spark: { args: [a, b], env: { A: 1, B: 2 } } }',
      job: `
timeout: null
spark: { args: [c], env: { B: 3, C: 4 } }
environments:
  prod: { retries: 5, spark: { env: { A: null } } }`,
    };
    const [local, prod] = [jobOf(example, 'local'), jobOf(example, 'prod')];
    expect(local).toMatchObject({ retries: 2, program: { args: ['c'], env: { A: '1', B: '3', C: '4' } } });
    expect([prod.retries, prod.timeoutMs]).toEqual([5, undefined]);
    expect(prod.program).toHaveProperty('env', { B: '3', C: '4' });
  });

  it("puts the defaults' own overrides under the job", () => {
    const catalog = 'defaults: { environments: { prod: { retries: 3, deadline: 1h } } }';
    expect(jobOf({ catalog, job: 'retries: 1' })).toMatchObject({ retries: 1, deadlineMs: 3_600_000 });
  });

  it('writes shorthands out first', () => {
    const job = jobOf({
      catalog: 'defaults: { schedule: { timezone: Asia/Tokyo } }',
      job: 'schedule: "@daily"\nspark: { executor: compute }\nenvironments: { prod: { spark: { executor: { disk: 50g } } } }',
    });
    expect(job.schedule).toEqual({ cron: '@daily', timezone: 'Asia/Tokyo', catchUp: 'latest' });
    expect(job.program).toHaveProperty('executor', { cores: 16, memory: '32g', disk: '50g' });
  });

  it('leaves out the defaults that a job cannot take', () => {
    expect(jobOf({ catalog: 'defaults: { schedule: { timezone: Asia/Tokyo } }' }).trigger).toBe('manual');
    const catalog = 'defaults: { schedule: "@daily", timeout: 1h, spark: { size: large } }';
    const stream = jobOf({ catalog, job: 'mode: streaming' });
    expect([stream.trigger, stream.schedule, stream.timeoutMs]).toEqual(['change', undefined, undefined]);
    const hive = jobOf({ catalog, application: 'type: HIVE', job: 'hive: { query: s3://acme-code/q.sql }' });
    expect(hive.program).toEqual({ kind: 'hive', query: 's3://acme-code/q.sql', conf: {}, vars: {} });
  });

  it('leaves a disabled job out of that environment only', () => {
    const loaded = loadExample({ job: 'environments: { prod: { enabled: false } }' });
    expect(loaded.environments.map((name) => loaded.resolve(name).jobs.size)).toEqual([1, 0]);
  });
});

it("spells an application's units as AWS does, and keeps only declared settings", () => {
  const application = `
type: Spark
adopt: true
tags: { team: 007 }
maximumCapacity: { cpu: 400, memory: 3000GB, disk: 20000 gb }
initialCapacity: { Driver: { workerCount: 1, workerConfiguration: { cpu: 4vCPU, memory: 16 } } }`;
  const { settings, adopt, tags } = catalogOf({ application }).applications.get('etl')!;
  expect({ adopt, tags }).toEqual({ adopt: true, tags: { team: '007' } });
  expect(settings).toStrictEqual({
    releaseLabel: 'emr-7.12.0',
    type: 'SPARK',
    architecture: 'ARM64',
    maximumCapacity: { cpu: '400 vCPU', memory: '3000 GB', disk: '20000 GB' },
    initialCapacity: { Driver: { workerCount: 1, workerConfiguration: { cpu: '4 vCPU', memory: '16 GB' } } },
  });
});

describe('an environment', () => {
  it('is beside the catalog when it is local', () => {
    const home = `${resolve('.runyard')}/`;
    expect(catalogOf({}, 'local').environment).toMatchObject({
      kind: 'local',
      home,
      state: `${home}state/`,
      warehouse: `${home}warehouse/`,
    });
  });

  it('has locations that end in a slash on AWS', () => {
    const catalog = `
renamedFrom: old
environments:
  prod: { wakeUps: true, prices: { vcpuHour: 0.06 }, alerts: [{ githubIssue: true }, { webhookEnv: SLACK_URL }] }`;
    expect(catalogOf({ catalog })).toMatchObject({
      renamedFrom: 'old',
      environment: {
        kind: 'aws',
        state: 's3://acme-runyard/prod/',
        warehouse: 's3://acme-lake/warehouse/',
        wakeUps: true,
        prices: { vcpuHour: 0.06 },
        alerts: [{ kind: 'githubIssue' }, { kind: 'webhook', urlVariable: 'SLACK_URL' }],
      },
    });
  });

  it('is refused with a suggestion when it is unknown', () => {
    expect(() => catalogOf({}, 'prd')).toThrow('The catalog has no environment "prd". Did you mean "prod"?');
  });

  it('is refused when any other has an error (P6)', () => {
    expect(() => catalogOf({ job: 'environments: { prod: { retries: many } }' }, 'local')).toThrow(InvalidCatalogError);
  });
});

it('says so when there is no catalog folder', () => {
  expect(() => loadCatalog('no/such/folder')).toThrow('There is no catalog folder "no/such/folder".');
});
