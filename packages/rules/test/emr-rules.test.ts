import { previewApplication, previewJobRun } from '@runyard/emr';
import { loadExample, NOW } from '@runyard/testkit/examples';
import { describe, expect, it } from 'vitest';

/** What an example draws, as `severity rule at file:line`. */
const found = (example) =>
  loadExample(example).diagnostics.map(
    ({ severity, rule, file, line }) => `${severity} ${rule} at ${file.slice(5)}:${line}`,
  );
const messagesOf = (example) => loadExample(example).diagnostics.map(({ message }) => message);
const conf = (...lines) => `spark:\n  conf:\n${lines.map((line) => `    ${line}`).join('\n')}`;
const sparkDefaults = (properties) =>
  `runtimeConfiguration:\n  - classification: spark-defaults\n    properties: ${properties}`;

describe("a worker's memory", () => {
  it.each([
    [1, 7],
    [2, 14],
    [4, 27],
    [8, 54],
    [16, 109],
    [32, 221],
  ])('on %i vCPUs is at most %ig', (cores, heap) => {
    const job = (gb) => `spark:\n  executor: { cores: ${cores}, memory: ${gb}g }`;
    expect(found({ job: job(heap) })).toEqual([]);
    expect(messagesOf({ job: job(heap + 1) })).toEqual([expect.stringContaining(`${heap}g`)]);
  });

  it.each([
    ['{ cores: 1 }', 'the default memory of 14g plus overhead does not fit 1 vCPU: use a memory of 7g, or 2 cores.'],
    ['{ cores: 8, memory: 60g }', '60g plus overhead does not fit 8 vCPUs: use 54g, or 16 cores.'],
    ['{ cores: 32, memory: 80g }', '80g plus overhead does not fit 32 vCPUs: use 54g or 109g or 221g, or 16 cores.'],
    ['{ memory: 24g, memoryOverhead: 8g }', '24g plus overhead does not fit 4 vCPUs: use 22g, or 8 cores.'],
  ])('of %s is mended as the message says', (worker, message) => {
    expect(messagesOf({ job: `spark:\n  driver: ${worker}` })).toEqual([message]);
  });

  it.each(['{ cores: 2, memory: 1g }', 'compute', 'general', 'memory', '{ cores: 32 }'])('may be %s', (worker) => {
    expect(found({ job: `spark:\n  executor: ${worker}` })).toEqual([]);
  });
});

describe('a diagnostic points at the value that counts', () => {
  const twoJobs = 'name: a\n---\nname: b';
  it.each([
    [
      'in the defaults, once for all jobs',
      { catalog: 'defaults:\n  spark:\n    driver: { memory: 28g }', job: twoJobs },
      'catalog.yaml:3',
    ],
    [
      "in the application's spark-defaults",
      { application: sparkDefaults('{ spark.driver.memory: 28g }'), job: twoJobs },
      'application.yaml:3',
    ],
    [
      "in an environment's override",
      { job: 'environments:\n  prod:\n    spark:\n      driver: { memory: 28g }' },
      'job.yaml:4',
    ],
    ['under conf', { job: conf('spark.driver.memory: 28g') }, 'job.yaml:3'],
    [
      "at the job's cores, where the memory is a default that suits other jobs",
      { catalog: 'defaults:\n  spark:\n    driver: { memory: 20g }', job: 'spark:\n  driver: { cores: 2 }' },
      'job.yaml:2',
    ],
  ])('%s', (_, example, place) => {
    expect(found(example)).toEqual([`error worker-memory at ${place}`]);
  });

  it('and not at one that the job overrides', () => {
    expect(
      found({ application: sparkDefaults('{ spark.driver.memory: 28g }'), job: 'spark:\n  driver: { memory: 8g }' }),
    ).toEqual([]);
  });
});

describe('what matters only on AWS', () => {
  const job = 'spark:\n  size: null\n  packages: [org.postgresql:postgresql:42.7.4]';

  it('is a warning, once, with an AWS environment', () => {
    expect(found({ job })).toEqual([
      'warning no-executor-cap at job.yaml:1',
      'warning packages-without-vpc at job.yaml:3',
    ]);
  });

  it('is a hint without one, where a plain mistake stays an error', () => {
    expect(found({ job: `${job}\n  driver: { cores: 3 }`, catalog: 'environments: null' })).toEqual([
      'hint no-executor-cap at job.yaml:1',
      'hint packages-without-vpc at job.yaml:3',
      'error worker-cores at job.yaml:4',
    ]);
  });

  it("is judged by that environment's overrides", () => {
    const application = 'environments:\n  prod:\n    networkConfiguration: { subnetIds: [subnet-1, subnet-2] }';
    expect(found({ application, job: 'spark:\n  packages: [a:b:1]' })).toEqual([]);
  });
});

const quota = (vcpu) => `environments:\n  prod:\n    limits: { vcpu: ${vcpu} }`;
const pool = (worker, count = 1) =>
  `initialCapacity:\n  Driver: { workerCount: ${count}, workerConfiguration: ${worker} }`;
const tags = (count) => `tags: { ${Array.from({ length: count }, (_, at) => `t${at}: x`).join(', ')} }`;
const MAX = 'spark.dynamicAllocation.maxExecutors';
const MIN = 'spark.dynamicAllocation.minExecutors';

it.each([
  ['error exceeds-capacity', /32 GB of memory.*allows 24/, { application: 'maximumCapacity: { cpu: 64, memory: 24 }' }],
  [
    'error exceeds-capacity',
    /40 GB of disk.*allows 30/,
    { application: 'maximumCapacity: { cpu: 64, memory: 256, disk: 30 }' },
  ],
  [
    'warning exceeds-capacity',
    /3 executors take 16 vCPUs.*maxExecutors to 2/,
    { application: 'maximumCapacity: { cpu: 12, memory: 256 }', job: conf(`${MAX}: 9`) },
  ],
  [
    'error exceeds-quota',
    /5 executors take 24 vCPUs.*instances to 3/,
    { catalog: quota(16), job: conf('spark.dynamicAllocation.enabled: false', 'spark.executor.instances: 5') },
  ],
  ['warning exceeds-quota', /10 executors take 44 vCPUs/, { catalog: quota(16), job: conf(`${MAX}: 10`) }],
  ['error executor-counts', /minExecutors is 5, above/, { job: conf(`${MIN}: 5`, `${MAX}: 4`) }],
  [
    'error executor-counts',
    /instances is 60, above the cap that "size"/,
    { job: conf('spark.executor.instances: 60') },
  ],
  ['error executor-counts', /is 1, below/, { job: conf(`${MIN}: 2`, 'spark.dynamicAllocation.initialExecutors: 1') }],
  ['error executor-counts', /at least one executor/, { job: conf(`${MAX}: 0`) }],
  ['error worker-disk', /at least 20 GB/, { job: 'spark:\n  driver: { disk: 10 }' }],
  [
    'error worker-disk',
    /more than 2000 GB/,
    { job: 'spark:\n  storage: shuffleOptimized\n  executor: { disk: 2001g }' },
  ],
  ['error warm-pool', /16 to 60 GB in steps of 4/, { application: pool('{ cpu: 8, memory: 18 }') }],
  [
    'error warm-pool',
    /maximumCapacity allows 16/,
    { application: `${pool('{ cpu: 4, memory: 16 }', 5)}\nmaximumCapacity: { cpu: 16, memory: 99 }` },
  ],
  [
    'warning warm-pool',
    /20 vCPUs, and limits.vcpu of "prod" allows 16/,
    { catalog: quota(16), application: pool('{ cpu: 4, memory: 16 }', 5) },
  ],
  [
    'warning idle-warm-pool',
    /120 minutes.*\$0\.48 each time.*\$177 a month/,
    { application: `${pool('{ cpu: 4, memory: 16 }')}\nautoStopConfiguration: { idleTimeoutMinutes: 120 }` },
  ],
  ['error worker-type', /"Executor" has no image/, { application: 'workerTypeSpecifications: { Driver: {} }' }],
  ['error serverless-storage', /24 hours/, { job: 'timeout: 25h\nspark: { storage: serverless }' }],
  [
    'error serverless-storage',
    /a stream/,
    { job: 'mode: streaming', application: sparkDefaults('{ spark.aws.serverlessStorage.enabled: true }') },
  ],
  [
    'error serverless-storage',
    /warm workers/,
    { job: 'spark: { storage: serverless }', application: pool('{ cpu: 4, memory: 16 }') },
  ],
  ['error release-feature', /ARM64 needs emr-6.9.0/, { application: 'releaseLabel: emr-6.8.0' }],
  [
    'error release-feature',
    /queueing needs emr-7.0.0/,
    { application: 'releaseLabel: emr-6.15.0\nschedulerConfiguration: { maxConcurrentRuns: 1 }' },
  ],
  [
    'error release-feature',
    /streaming needs emr-7.1.0/,
    { application: 'releaseLabel: emr-7.0.0', job: 'mode: streaming' },
  ],
  [
    'error release-feature',
    /retry policy needs/,
    { application: 'releaseLabel: emr-7.0.0', job: 'retryPolicy: { maxAttempts: 2 }' },
  ],
  [
    'error release-feature',
    /shuffle-optimized disk needs/,
    { application: 'releaseLabel: emr-7.0.0', job: conf('spark.emr-serverless.executor.disk.type: shuffle_optimized') },
  ],
  [
    'error release-feature',
    /has no Hive/,
    { application: 'releaseLabel: emr-spark-8.1.0\ntype: HIVE', job: 'hive: { query: "s3://code/q.sql" }' },
  ],
  ['warning unknown-release', /silence this if the release is new/, { application: 'releaseLabel: emr-7.20.0' }],
  ['error invalid-tag', /start with "aws:"/, { job: 'tags: { "aws:team": x }' }],
  ['error invalid-tag', /start with "runyard:"/, { application: 'tags: { "runyard:commit": x }' }],
  ['error invalid-tag', /at most 256/, { job: `tags: { a: ${'x'.repeat(257)} }` }],
  ['error field-limit', /1025 characters/, { application: sparkDefaults(`{ spark.a: ${'x'.repeat(1025)} }`) }],
  ['error unsendable-value', /at most 1024/, { job: conf(`spark.acme.filter: ${"a'".repeat(513)}`) }],
  ['error unsendable-value', /over 102400/, { job: `spark:\n  env: { A: ${'a'.repeat(52_000)} }` }],
  [
    'error unsendable-value',
    /hiveconf:DT/,
    { application: 'type: HIVE', job: `hive: { query: "s3://code/q.sql", vars: { DT: '"1"' } }` },
  ],
  [
    'error unknown-classification',
    /Use "hive-site"/,
    { application: 'runtimeConfiguration: [{ classification: spark-hive-site }]' },
  ],
  ['error refused-property', /spark.master/, { application: sparkDefaults('{ spark.master: yarn }') }],
  ['warning refused-property', /spark.env/, { job: conf('spark.yarn.appMasterEnv.A: b') }],
  ['error streaming-limits', /maxAttempts/, { job: 'mode: streaming\nretryPolicy: { maxAttempts: 2 }' }],
  ['error iam-policy', /not a policy in JSON/, { job: 'executionIamPolicy: { policy: "{" }' }],
  ['error iam-policy', /one line/, { job: 'executionIamPolicy: { policy: "{\\n}" }' }],
  [
    'error custom-image',
    /tag or a digest/,
    { application: 'imageConfiguration: { imageUri: 111122223333.dkr.ecr.us-east-1.amazonaws.com/a }' },
  ],
  ['warning local-path', /no HDFS/, { job: 'spark: { args: ["hdfs:///tmp/x"] }' }],
  ['warning local-path', /local path/, { job: 'spark: { args: [--output, /tmp/out] }' }],
  ['error access-point-storage', /cannot fetch code/, { job: 'spark: { entryPoint: "s3://a-ext-s3alias/main.py" }' }],
  ['warning access-point-table-format', /501/, { job: conf('spark.sql.catalog.lake.warehouse: s3://a-ext-s3alias/w') }],
  [
    'warning speculation',
    /other files than Parquet/,
    { job: conf('spark.speculation: true'), files: { 'main.py': 'rdd.saveAsTextFile(path)' } },
  ],
  [
    'warning slow-committer',
    /optimized committer/,
    { files: { 'main.py': 'spark.conf.set("spark.sql.parquet.fs.optimized.committer.optimization-enabled", False)' } },
  ],
  [
    'hint dynamic-overwrite',
    /Declare the table/,
    { files: { 'main.py': 'df.write.option("partitionOverwriteMode", "dynamic")' } },
  ],
  [
    'warning python-archive',
    /only the driver/,
    {
      job: `${conf('spark.emr-serverless.driverEnv.PYSPARK_PYTHON: ./env/bin/python')}\n  archives: ["s3://code/v.tar.gz#env"]`,
    },
  ],
])('gives %s: %s', (kind, message, example) => {
  const { diagnostics } = loadExample(example);
  const wanted = diagnostics.filter(({ severity }) => severity !== 'hint' || kind.startsWith('hint'));
  expect(wanted.map(({ severity, rule, message }) => [`${severity} ${rule}`, message])).toEqual([
    [kind, expect.stringMatching(message)],
  ]);
});

it.each([
  ['a small job in a small quota', { catalog: quota(8) }],
  [
    'a cap above the quota, in an application that keeps within it',
    { catalog: quota(16), application: 'maximumCapacity: { cpu: 16, memory: 64 }', job: conf(`${MAX}: 10`) },
  ],
  ['a minimum above the default start', { job: conf(`${MIN}: 5`) }],
  ["a stream under the defaults' timeout", { catalog: 'defaults: { timeout: 1h }', job: 'mode: streaming' }],
  ['speculation in a job whose writes are unknown', { job: conf('spark.speculation: true') }],
  ['s3a:// on a regular access point', { job: 'spark: { args: ["s3a://raw-abc-s3alias/x"] }' }],
  ['files in the image', { job: 'spark: { jars: [/usr/lib/hudi/a.jar], args: [--config, /etc/job.conf] }' }],
  [
    'a setting in a comment or a docstring',
    { files: { 'main.py': '"""Not .set("spark.driver.memory", "1g")."""\n# .config("spark.driver.memory", "1g")\n' } },
  ],
  [
    'reading Delta from an access point',
    {
      job: 'spark: { args: ["s3://a-ext-s3alias/t"] }',
      files: { 'main.py': 'spark.read.format("delta").load(p).write.parquet(q)' },
    },
  ],
  [
    "a job's conf over a default field",
    { catalog: 'defaults:\n  spark: { driver: { memory: 4g } }', job: conf('spark.driver.memory: 8g') },
  ],
])('has nothing to say about %s', (_, example) => {
  expect(found(example)).toEqual([]);
});

it("leaves users exactly the tags that Runyard's marks leave room for", () => {
  const catalog = loadExample({ job: tags(44), application: tags(46) }).resolve('prod');
  const requests = [
    previewJobRun(catalog, catalog.jobs.get('report'), NOW),
    previewApplication(catalog, catalog.applications.get('etl')),
  ];
  expect(requests.map((request) => Object.keys(request.tags).length)).toEqual([50, 50]);
  expect(found({ job: tags(45), application: tags(47) })).toEqual([
    'error invalid-tag at application.yaml:1',
    'error invalid-tag at job.yaml:1',
  ]);
});

describe('misspelt properties', () => {
  it.each([
    ['spark.emr-serverless.executor.cores', 'spark.executor.cores'],
    ['spark.sql.adaptive.broadcastJoinThreshold', 'spark.sql.adaptive.autoBroadcastJoinThreshold'],
    ['spark.sql.dynamicPartitionPruning.enabled', 'spark.sql.optimizer.dynamicPartitionPruning.enabled'],
    ['spark.excutor.memory', 'spark.executor.memory'],
    ['saprk.driver.cores', 'spark.driver.cores'],
    ['spark.sql.session.timezone', 'spark.sql.session.timeZone'],
    ['spark.dynamic.allocation.enabled', 'spark.dynamicAllocation.enabled'],
    ['spark.sql.adaptive', 'spark.sql.adaptive.enabled'],
    ['executor.memory', 'spark.executor.memory'],
  ])('takes %s for %s', (key, meant) => {
    expect(messagesOf({ job: conf(`${key}: 1`) })).toEqual([`Spark would ignore "${key}". Did you mean "${meant}"?`]);
  });

  it("passes Spark's rarer keys, libraries' keys and the user's own", () => {
    const keys = `spark.sql.files.minPartitionNum spark.files.maxPartitionBytes spark.sql.catalog.lake spark.myapp.name
      spark.databricks.delta.schema.autoMerge.enabled spark.hadoop.fs.s3a.impl spark.executorEnv.MEMORY spark.rapids.sql.enabled`;
    expect(found({ job: conf(...keys.split(/\s+/).map((key) => `${key}: 1`)) })).toEqual([]);
  });
});
