import { resolve } from 'node:path';
import { type CodeFile, declaredFiles, escapeTemplate, jobNamed, outputLocation } from '@runyard/catalog';
import {
  type JobRunRequest,
  logUriOf,
  parseSparkParameters,
  renderApplication,
  renderInspection,
  renderJobRun,
  sparkDefaultsOf,
  splitParameters,
} from '@runyard/emr';
import {
  aCatalog,
  aJob,
  anApplication,
  anInput,
  anOutput,
  anOutsideInput,
  BY_DAY,
  type CatalogOptions,
  type JobOptions,
} from '@runyard/testkit';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { joinParameters } from '../src/requests/parameters.ts';

const producer = aJob({
  name: 'ingest',
  outputs: [
    anOutput({ name: 'readings', table: 'silver.readings', format: 'csv', partition: BY_DAY, partitionBy: ['site'] }),
  ],
});

type Surroundings = CatalogOptions & { added?: Partial<Record<CodeFile['role'], string>>; environmentName?: string };

function render(options: JobOptions, { added = {}, environmentName, ...rest }: Surroundings = {}) {
  const definition = aJob(options);
  const catalog = aCatalog({ jobs: [producer, definition], ...rest }, environmentName);
  const job = jobNamed(catalog, definition.name);
  const files = [
    ...declaredFiles(job.program),
    ...Object.entries(added).map(([role, declared]) => ({ role, declared })),
  ];
  const attemptId = '20261201T023000-k3f9';
  return renderJobRun(catalog, job, {
    applicationId: '00abc',
    attemptId,
    attemptNumber: 1,
    runTime: '2026-11-30T17:30:00.000Z',
    commit: '0123abc',
    jobId: 'first-name',
    code: {
      files: files.map((file) => ({ ...file, key: `hash/${file.declared.replace(/#.*/, '')}` }) as CodeFile),
      fingerprint: '',
      expressions: ['run.date - 1d', 'environment'],
    },
    inputs: { readings: ['s3://acme-lake/warehouse/silver/readings/a/'], many: ['s3://a/1/', 's3://a/2/'] },
    outputs: Object.fromEntries(
      job.outputs.map(({ name, table }) => [name, outputLocation(catalog.environment, table, attemptId)]),
    ),
  });
}

const ON_HIVE = { applications: [anApplication(), anApplication({ name: 'hive', type: 'HIVE' })] };
const submitOf = ({ jobDriver }: JobRunRequest) => ('sparkSubmit' in jobDriver ? jobDriver.sparkSubmit : undefined);
const confOf = (request: JobRunRequest) => parseSparkParameters(submitOf(request)?.sparkSubmitParameters).conf;
const golden = (name: string, request: unknown) =>
  expect(`${JSON.stringify(request, null, 2)}\n`).toMatchFileSnapshot(`golden/requests/${name}.json`);

const pyspark = () =>
  render(
    {
      schedule: { cron: '30 2 * * *', timezone: 'Asia/Tokyo' },
      inputs: [anInput(producer)],
      tags: { team: 'telemetry', day: '${{ run.date }}' },
      timeout: '30m',
      executionIamPolicy: { policyArns: ['arn:aws:iam::123456789012:policy/narrow'] },
      spark: {
        size: 'small',
        executor: { cores: 4, memory: '6g', disk: '500g' },
        storage: 'shuffleOptimized',
        metastore: 'glue',
        conf: { 'spark.example.title': 'two words, and more', 'spark.example.filter': 'site = "north"' },
        env: { DB_PASSWORD: 'EMR.secret@warehouse', PYTHONPATH: '/opt/lib' },
        archives: ['model.tar.gz#model'],
      },
    },
    {
      added: { modules: 'runyard-modules.zip', requirements: 'runyard-requirements.tar.gz' },
      files: { 'sensor-status/model.tar.gz': '' },
    },
  );

describe('the request of', () => {
  it('a PySpark job', () => golden('pyspark', pyspark()));

  it('its inspection', () =>
    golden('inspection', renderInspection(pyspark(), { entryPoint: 's3://code/inspect_output.py', args: ['{}'] })));

  it('a streaming JAR', () => {
    const spark = {
      entryPoint: 'app.jar',
      class: 'com.example.Main',
      args: ['${{ checkpoint.location }}'],
      jars: ['/usr/lib/kinesis.jar'],
    };
    return golden(
      'streaming-jar',
      render(
        {
          mode: 'streaming',
          outputs: [],
          timeout: '1m',
          retryPolicy: { maxFailedAttemptsPerHour: 3 },
          spark,
        },
        { waive: ['streaming-limits'] },
      ),
    );
  });

  it('a Hive job', () => {
    const conf = { 'hive.exec.scratchdir': 's3://acme-lake/scratch', 'example.pattern': '\\d+' };
    const hive = {
      query: 'daily.sql',
      initQueryFile: 's3://code/init.sql',
      conf,
      vars: { DT: '${{ run.date }}', SITE: 'north east' },
    };
    return golden('hive', render({ application: 'hive', outputs: [], hive }, ON_HIVE));
  });

  it('a SQL job', () => {
    const inputs = [
      anInput(producer),
      anOutsideInput(),
      anOutsideInput({ name: 'sites', location: undefined, format: undefined, table: 'ref.sites' }),
    ];
    const request = render(
      { inputs, spark: { entryPoint: 'query.sql', args: [] } },
      { added: { sqlRunner: 'sql_runner.py' }, waive: ['unknown-table'] },
    );
    const { entryPoint, entryPointArguments = [] } = submitOf(request) ?? {};
    return golden('sql', { entryPoint, arguments: entryPointArguments.map((each) => JSON.parse(each) as unknown) });
  });

  it('an application', () => {
    const catalog = aCatalog({
      applications: [anApplication({ tags: { team: 'telemetry' }, type: 'SPARK', architecture: 'ARM64' })],
    });
    return golden(
      'application',
      renderApplication(catalog, catalog.applications.get('etl')!, { commit: '0123abc', clientToken: 'token' }),
    );
  });
});

describe('values', () => {
  const awkward = fc.string({ unit: fc.constantFrom(...'a ,="\'\\$`\n\t#é{}') });

  it('survive joining and splitting', () => {
    fc.assert(
      fc.property(fc.array(awkward), (words) => void expect(splitParameters(joinParameters(words))).toEqual(words)),
      { seed: 1, numRuns: 500 },
    );
  });

  it("reach the job unchanged, without an escape in the parameters or the loss of the application's settings", () => {
    const application = anApplication({
      runtimeConfiguration: [{ classification: 'spark-defaults', properties: { shared: 'kept' } }],
    });
    const property = fc.property(awkward, (value) => {
      const request = render(
        { spark: { conf: { 'spark.x': escapeTemplate(value) } } },
        { applications: [application] },
      );
      const seen = { ...sparkDefaultsOf(application, request.configurationOverrides), ...confOf(request) };
      expect(seen).toMatchObject({ 'spark.x': value, shared: 'kept' });
      expect(submitOf(request)?.sparkSubmitParameters).not.toMatch(/['\\$`\n]/);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('are refused where the service would refuse or alter them', () => {
    const unchecked = (job: JobOptions) => () =>
      render({ outputs: [], ...job }, { ...ON_HIVE, waive: ['unsendable-value'] });
    expect(unchecked({ spark: { args: ['--site', ' '] } })).toThrow('Argument 2 of sensor-status is blank');
    expect(unchecked({ spark: { conf: { 'spark.x': '$'.repeat(1025) } } })).toThrow(
      'spark.x of sensor-status is longer',
    );
    expect(unchecked({ application: 'hive', hive: { query: 'q.sql', vars: { A: '"' } } })).toThrow('Hive variable "A"');
  });

  it('name one location only if there is just one', () => {
    const job = (field: string) => ({
      inputs: [anInput(producer, { name: 'many' })],
      outputs: [],
      spark: { args: [`\${{ inputs.many.${field} }}`] },
    });
    expect(submitOf(render(job('locations')))?.entryPointArguments).toEqual(['s3://a/1/,s3://a/2/']);
    expect(() => render(job('location'))).toThrow('lies in 2 locations');
  });

  it('split an output into bucket and prefix, on disk too', () => {
    const job = { spark: { args: ['${{ outputs.status.bucket }}', '${{ outputs.status.prefix }}'] } };
    const prefix = 'gold/sensor_status/20261201T023000-k3f9/';
    expect(submitOf(render(job))?.entryPointArguments).toEqual(['acme-lake', `warehouse/${prefix}`]);
    expect(submitOf(render(job, { environmentName: 'local' }))?.entryPointArguments).toEqual([
      resolve('.runyard/warehouse'),
      prefix,
    ]);
  });
});

describe('a request', () => {
  it('has no service-side retries if the job has outputs (P2)', () => {
    const retryPolicy = { maxAttempts: 3 };
    expect(render({ retryPolicy }, { waive: ['service-retries'] })).not.toHaveProperty('retryPolicy');
    expect(render({ retryPolicy, outputs: [] }).retryPolicy).toEqual(retryPolicy);
  });

  it('keeps the py-files of a setting when Runyard adds its own', () => {
    const request = render(
      { spark: { conf: { 'spark.submit.pyFiles': 's3://code/lib.zip' } } },
      { added: { modules: 'm.zip' } },
    );
    expect(confOf(request)['spark.submit.pyFiles']).toBe('s3://code/lib.zip,s3://acme-runyard/prod/code/hash/m.zip');
  });

  it('logs where the application says, but always to disk in local', () => {
    const applications = [
      anApplication({
        monitoringConfiguration: { s3MonitoringConfiguration: { logUri: 's3://logs/emr' } },
      }),
    ];
    expect(logUriOf(render({}, { applications }))).toBe('s3://logs/emr/');
    expect(logUriOf(render({}, { applications, environmentName: 'local' }))).toBe(`${resolve('.runyard/state/logs')}/`);
  });

  it('has a timeout that the service takes', () => {
    expect(['0', '1s', '330s'].map((timeout) => render({ timeout }).executionTimeoutMinutes)).toEqual([0, 5, 6]);
  });

  it('keeps its name and tags within limits, and its marks over the tags (P6)', () => {
    const request = render(
      { name: 'x'.repeat(300), tags: { 'runyard:catalog': 'other', where: 'a#b,c' } },
      { waive: ['name-too-long', 'invalid-tag'] },
    );
    expect(renderInspection(request, { entryPoint: 'x', args: [] }).name.length).toBeLessThanOrEqual(256);
    expect(request.tags).toMatchObject({
      'runyard:catalog': 'sensors',
      'runyard:job': 'x'.repeat(256),
      where: 'a_b_c',
    });
  });
});
