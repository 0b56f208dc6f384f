import { parseSparkParameters, previewApplication, previewJobRun, sparkDefaultsOf } from '@runyard/emr';
import { loadCatalog } from '@runyard/rules';
import { aProject } from '@runyard/testkit';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { importRequests, readRequests } from '../src/index.ts';

const ROLE = 'arn:aws:iam::111122223333:role/jobs';
const environment = (account: string) =>
  `{ account: "${account}", region: us-east-1, state: s3://state-${account}/, warehouse: s3://lake-${account}/, executionRole: "arn:aws:iam::${account}:role/jobs" }`;

function aCatalogFolder(extra = '', environments = '') {
  const project = aProject({
    git: false,
    files: {
      'jobs/catalog.yaml': `kind: Catalog\nversion: 1\nname: shop\nenvironments:\n  prod: ${environment('111122223333')}\n${environments}\n${extra}`,
      'jobs/etl.yaml': 'kind: Application\nname: etl\nreleaseLabel: emr-7.12.0',
      'jobs/queries.yaml': 'kind: Application\nname: queries\nreleaseLabel: emr-7.12.0\ntype: HIVE',
    },
  });
  const folder = project.path('jobs');
  const convert = (request: unknown, options: { name?: string; application?: string; keepInvalid?: boolean } = {}) => {
    const requests = readRequests('request.json', Buffer.from(JSON.stringify(request)));
    const [outcome] = importRequests(
      folder,
      requests.map((each) => ({ ...each, ...options })),
      options,
    );
    if (!outcome) throw new Error('Nothing came of the request');
    return outcome;
  };
  /** Imports a request, and loads it back. */
  const load = (request: unknown) => {
    const { yaml = '', name, refusals, diagnostics } = convert(request);
    expect({ refusals, errors: diagnostics.filter(({ severity }) => severity === 'error') }).toEqual({
      refusals: [],
      errors: [],
    });
    project.write({ 'jobs/imported.yaml': yaml });
    const loaded = loadCatalog(folder);
    project.write({ 'jobs/imported.yaml': '' });
    return { name, loaded, catalog: loaded.resolve('prod') };
  };
  const render = (request: unknown) => {
    const { name, catalog } = load(request);
    const job = catalog.jobs.get(name);
    if (!job) throw new Error(`${name} was not imported`);
    const rendered = previewJobRun(catalog, job, '2026-12-01T00:00:00.000Z');
    const submit = 'sparkSubmit' in rendered.jobDriver ? rendered.jobDriver.sparkSubmit : undefined;
    const { conf } = parseSparkParameters(submit?.sparkSubmitParameters);
    return {
      job,
      rendered,
      submit,
      conf: { ...sparkDefaultsOf({ releaseLabel: 'emr-7.12.0' }, rendered.configurationOverrides), ...conf },
    };
  };
  return { convert, load, render };
}

const aRequest = (sparkSubmit: object = {}, rest: object = {}) => ({
  applicationId: '00abc',
  executionRoleArn: ROLE,
  jobDriver: { sparkSubmit: { entryPoint: 's3://code/load.py', ...sparkSubmit } },
  ...rest,
});
const withParameters = (sparkSubmitParameters: string) => aRequest({ sparkSubmitParameters });

describe('an imported job', () => {
  it('is written as a person would write it', async () => {
    const parameters = `--class=com.shop.Load --jars s3://code/a.jar,/usr/lib/b.jar \\
      --executor-memory 6G --conf spark.executor.memory=1g --conf spark.executor.cores=2 --driver-memory 4096
      --conf spark.emr-serverless.driverEnv.MODE=full --conf spark.executorEnv.MODE=full --conf spark.executorEnv.ONLY=1
      --conf spark.hadoop.hive.metastore.client.factory.class=com.amazonaws.glue.catalog.metastore.AWSGlueDataCatalogHiveClientFactory
      --conf 'spark.driver.extraJavaOptions=-Da=1 -Db=2' --conf spark.shop.limit=1 --conf spark.shop.limit=2 --num-executors=4`;
    const request = aRequest(
      {
        entryPoint: 's3://code/load.jar',
        entryPointArguments: ['--limit', '10', '[ a ]', '007'],
        sparkSubmitParameters: parameters,
      },
      { name: 'Café orders', clientToken: 'x', executionTimeoutMinutes: 90, mode: 'BATCH', tags: { unit: '0042' } },
    );
    await expect(aCatalogFolder().convert(request).yaml).toMatchFileSnapshot('golden/job.yaml');
  });

  it('is the same from Step Functions, CloudTrail and get-job-run', () => {
    const { convert } = aCatalogFolder();
    const tags = { Team: 'shop' };
    const applicationConfiguration = [
      { classification: 'spark-driver-log4j2', properties: { 'Logger.Level': 'info' } },
    ];
    const request = aRequest({}, { name: 'load', tags, configurationOverrides: { applicationConfiguration } });
    const state = {
      Type: 'Task',
      Parameters: {
        'ApplicationId.$': '$.id',
        Name: 'load',
        ExecutionRoleArn: ROLE,
        JobDriver: {
          SparkSubmit: { EntryPoint: 's3://code/load.py', EntryPointArguments: [], SparkSubmitParameters: '' },
        },
        Tags: tags,
        ConfigurationOverrides: {
          ApplicationConfiguration: [{ Classification: 'spark-driver-log4j2', Properties: { 'Logger.Level': 'info' } }],
        },
      },
    };
    const jobRun = {
      ...request,
      name: 'load_2026-11-30T02:00',
      executionRoleArn: undefined,
      executionRole: ROLE,
      jobRunId: '00run',
      state: 'SUCCESS',
      releaseLabel: 'emr-7.12.0',
      totalResourceUtilization: { vCPUHour: 1 },
      executionTimeoutMinutes: 720,
      retryPolicy: { maxAttempts: 1 },
    };
    const { yaml } = convert(request);
    expect(yaml).toContain('Logger.Level: info');
    expect([state, { requestParameters: request }, { jobRun }].map((each) => convert(each).yaml)).toEqual([
      yaml,
      yaml,
      yaml,
    ]);
  });

  it('gets any argument and any value unchanged', () => {
    const { render } = aCatalogFolder();
    const pieces = fc.constantFrom(
      ...'a0 ,="\'\\$#:-[]{}&*\n\té',
      'null',
      '~',
      'no',
      '1.10',
      '${{ run.date }}',
      '${{ vars.x }}',
      ' ]',
    );
    const text = fc.string({ unit: pieces, minLength: 1, maxLength: 5 }).filter((each) => each.trim() !== '');
    const property = fc.property(fc.array(text, { minLength: 1, maxLength: 6 }), (values) => {
      const conf = Object.fromEntries(values.map((value, index) => [`spark.shop.v${index}`, value]));
      const parameters = Object.entries(conf).map(
        ([key, value]) => `--conf ${key}="${value.replace(/["\\]/g, '\\$&')}"`,
      );
      const result = render(aRequest({ entryPointArguments: values, sparkSubmitParameters: parameters.join(' ') }));
      expect([result.submit?.entryPointArguments, result.conf]).toEqual([values, conf]);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it("takes none of the catalog's defaults that would change its request or start it", () => {
    const { render } = aCatalogFolder(`defaults:
  schedule: "@daily"
  retries: 2
  timeout: 30m
  tags: { unit: shop }
  spark: { size: small, executor: general, conf: { spark.shop.a: 1 } }
  environments: { prod: { spark: { env: { MODE: full } } } }`);
    const applicationConfiguration = [
      { classification: 'spark-defaults', properties: { 'spark.executor.cores': '2' } },
    ];
    const request = aRequest(
      { sparkSubmitParameters: '--executor-memory 8g --conf spark.shop.b=2' },
      { configurationOverrides: { applicationConfiguration } },
    );
    const { job, rendered, conf } = render(request);
    expect(conf).toEqual({ 'spark.executor.cores': '2', 'spark.executor.memory': '8g', 'spark.shop.b': '2' });
    expect(rendered).not.toHaveProperty('executionTimeoutMinutes');
    expect(job).toMatchObject({ trigger: 'manual', retries: 0, tags: { unit: 'shop' } });
  });

  it("keeps AWS's own blocks", () => {
    const blocks = {
      executionTimeoutMinutes: 0,
      retryPolicy: { maxAttempts: 3 },
      executionIamPolicy: { policy: '{"Version":"2012-10-17","Statement":[]}' },
      configurationOverrides: {
        applicationConfiguration: [{ classification: 'spark-defaults', properties: {} }],
        monitoringConfiguration: { s3MonitoringConfiguration: { logUri: 's3://logs/own' } },
      },
    };
    expect(aCatalogFolder().render(aRequest({}, blocks)).rendered).toMatchObject(blocks);
  });

  it("keeps its role out of another account's environment", () => {
    const executionRoleArn = 'arn:aws:iam::111122223333:role/own';
    const { loaded } = aCatalogFolder('', `  staging: ${environment('444455556666')}`).load(
      aRequest({}, { executionRoleArn }),
    );
    expect(['prod', 'staging'].map((name) => loaded.resolve(name).jobs.get('load')?.executionRole)).toEqual([
      executionRoleArn,
      undefined,
    ]);
  });

  it('is held if it streams, since the old stream still runs', () => {
    const { job, rendered } = aCatalogFolder().render(aRequest({}, { mode: 'STREAMING', executionTimeoutMinutes: 0 }));
    expect([job.suspend, rendered.mode]).toEqual([true, 'STREAMING']);
  });

  it('runs on the one application of its type, if it is Hive', () => {
    const hive = { query: 's3://code/daily.sql', parameters: '--hiveconf a=1 --hivevar SITE="north east"' };
    const { job, rendered } = aCatalogFolder().render(aRequest({}, { jobDriver: { hive } }));
    expect([job.application, rendered.jobDriver]).toEqual(['queries', { hive }]);
  });

  it("stays on Spark's own SQL command line", () => {
    const sparkSubmit = {
      entryPoint: 's3://code/daily.sql',
      sparkSubmitParameters: '--class org.apache.spark.sql.hive.thriftserver.SparkSQLCLIDriver -f',
    };
    expect(aCatalogFolder().render(aRequest(sparkSubmit)).submit).toEqual(sparkSubmit);
  });

  it.each([
    [aRequest({ entryPointArguments: ['--day', '2026-11-30'] }), '${{ run.date }}'],
    [aRequest({}, { tags: { 'aws:cloudformation:stack-name': 'a' } }), 'aws:cloudformation:stack-name'],
    [aRequest({}, { executionTimeoutMinutes: 2 }), 'after 2m'],
    [withParameters('--conf spark.dynamicAllocation.maxExecutors=2'), 'spark.dynamicAllocation.initialExecutors=2'],
  ])('comes with a note on what differs or needs a look (%#)', (request, note) => {
    expect(aCatalogFolder().convert(request).notes).toContainEqual(expect.stringContaining(note));
  });
});

describe('an imported application', () => {
  const pool = { workerCount: 1, workerConfiguration: { cpu: '2 vCPU', memory: '4 GB', disk: '20 GB' } };

  it('renders as it was requested', () => {
    const request = {
      name: 'reports',
      releaseLabel: 'emr-7.12.0',
      type: 'SPARK',
      initialCapacity: { DRIVER: pool },
      schedulerConfiguration: {},
      autoStopConfiguration: { enabled: true, idleTimeoutMinutes: 15 },
      tags: { Team: 'true' },
    };
    const { catalog } = aCatalogFolder().load(request);
    const application = catalog.applications.get('reports');
    expect(application?.adopt).toBe(false);
    expect(application && previewApplication(catalog, application)).toMatchObject(request);
  });

  it('is adopted, and loses what the service filled in, if it exists', async () => {
    const application = {
      applicationId: '00abc',
      name: 'reports',
      state: 'STOPPED',
      createdAt: '2026-01-01T00:00:00+00:00',
      releaseLabel: 'emr-7.12.0',
      type: 'Spark',
      architecture: 'X86_64',
      initialCapacity: { Driver: pool },
      maximumCapacity: { cpu: '16 vCPU', memory: '64 GB', disk: '400000 GB' },
      autoStartConfiguration: { enabled: true },
      autoStopConfiguration: { enabled: true, idleTimeoutMinutes: 5 },
      schedulerConfiguration: { queueTimeoutMinutes: 360, maxConcurrentRuns: 15 },
      imageConfiguration: {
        imageUri: '111122223333.dkr.ecr.us-east-1.amazonaws.com/a:1',
        resolvedImageDigest: 'sha256:0',
      },
      monitoringConfiguration: {
        managedPersistenceMonitoringConfiguration: { enabled: true },
        cloudWatchLoggingConfiguration: { enabled: false },
      },
      tags: {},
    };
    await expect(aCatalogFolder().convert({ application }).yaml).toMatchFileSnapshot('golden/application.yaml');
  });

  it('may be a CloudFormation resource, with its maps as lists', () => {
    const Properties = {
      Name: 'reports',
      ReleaseLabel: 'emr-7.12.0',
      Type: 'Spark',
      InitialCapacity: [
        { Key: 'Driver', Value: { WorkerCount: 1, WorkerConfiguration: { Cpu: '2', Memory: '4gb', Disk: '20GB' } } },
      ],
      Tags: [{ Key: 'Team', Value: 'shop' }],
    };
    const { catalog } = aCatalogFolder().load({ Type: 'AWS::EMRServerless::Application', Properties });
    expect(catalog.applications.get('reports')).toMatchObject({
      settings: { initialCapacity: { Driver: pool } },
      tags: { Team: 'shop' },
    });
  });
});

describe('a request is refused by name', () => {
  it.each([
    [aRequest({}, { flexExecution: { enabled: true } }), '"flexExecution"'],
    [aRequest({ other: 1 }), '"jobDriver.sparkSubmit.other"'],
    [aRequest({ 'entryPointArguments.$': '$.args' }), '"jobDriver.sparkSubmit.entryPointArguments.$"'],
    [aRequest({ entryPointArguments: ['{% $day %}'] }), 'entryPointArguments[0]'],
    [aRequest({ entryPointArguments: '--day 1' }), 'must be a list'],
    [aRequest({ entryPoint: 'runner.jar' }), '"runner.jar"'],
    [aRequest({ entryPoint: 's3://code/a.sql' }), 'SparkSQLCLIDriver'],
    [aRequest({}, { jobDriver: undefined }), '"jobDriver"'],
    [withParameters('--deploy-mode cluster'), '"--deploy-mode"'],
    [withParameters('--conf spark.shop.title=two words'), '"words"'],
    [withParameters('--conf spark.shop.title="two'), 'never closed'],
    [withParameters('--jars'), '--jars'],
    [aRequest({}, { configurationOverrides: { other: 1 } }), '"other"'],
    [
      { name: 'a', releaseLabel: 'emr-7.12.0', extendedSupportConfiguration: { enabled: true } },
      'extendedSupportConfiguration',
    ],
    [{ name: 'ETL', releaseLabel: 'emr-7.12.0' }, 'already has an application'],
  ])('for what it holds (%#)', (request, named) => {
    const { yaml, refusals, diagnostics } = aCatalogFolder().convert(request);
    expect(yaml).toBeUndefined();
    expect([...refusals, ...diagnostics.map(({ message }) => message)].join('\n')).toContain(named);
  });

  it('for an application that the catalog lacks', () => {
    expect(aCatalogFolder().convert(aRequest(), { application: 'elt' }).refusals).toEqual([
      expect.stringContaining('Did you mean "etl"?'),
    ]);
  });

  it('for an invalid definition, unless that is to be kept', () => {
    const { convert } = aCatalogFolder();
    expect(convert(aRequest(), { application: 'queries' }).yaml).toBeUndefined();
    expect(convert(aRequest(), { application: 'queries', keepInvalid: true }).yaml).toContain('application: queries');
  });
});

describe('a file', () => {
  const read = (content: string | Buffer) => readRequests('request.json', Buffer.from(content));

  it('is read the same as PowerShell saves it', () => {
    const text = JSON.stringify(aRequest({}, { name: 'café' }), null, 2);
    expect(read(Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'))).toEqual(read(text));
  });

  it.each([
    ['', 'is empty'],
    ['{\n"a": 1,\n}', 'request.json:3 is not JSON'],
    ['[]', 'holds neither'],
    ['{"applications": [{"id": "a", "releaseLabel": "emr-7.0.0"}]}', 'holds neither'],
    [`{"jobDriver": ${'['.repeat(100)}${']'.repeat(100)}}`, 'nested more than'],
  ])('is refused if it holds no request (%#)', (content, message) => {
    expect(() => read(content)).toThrow(message);
  });
});
