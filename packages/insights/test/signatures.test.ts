// Failures that only AWS produces, in the words that its documentation and its users report.
import { aWorld } from '@runyard/testkit';
import { expect, it } from 'vitest';
import { allSignatures } from '../src/diagnosis/signatures/index.ts';
import { diagnose } from '../src/index.ts';
import { definitions, problemsAfter } from './definitions.ts';

interface Case {
  signature: string;
  /** The job run's `stateDetails`. */
  details?: string;
  /** The driver's log. */
  log?: string;
  /** The engine refuses the request with these words. */
  refusal?: string;
  /** Merged into the job's definition. */
  job?: string;
  /** In the cause, the fix or the YAML. */
  says: string;
}

const thrown = (exception: string) => `Exception in thread "main" ${exception}\n\tat org.apache.spark.X.y(X.scala:1)`;
const raised = (exception: string) =>
  `Traceback (most recent call last):\n  File "/tmp/s/main.py", line 3, in <module>\n${exception}`;
const lostTask = (why: string) =>
  thrown(
    `org.apache.spark.SparkException: Job aborted due to stage failure: Lost task 1.3 in stage 2.0 (TID 9): ${why}`,
  );
const KILLED = 'Worker has been killed as memory usage exceeded configured memory size';
const NO_ROOM =
  '26/12/01 02:31:00 WARN Allocator: ApplicationMaxCapacityExceededException: [memory: 48 GB, disk: 200 GB]';

// prettier-ignore
const CASES: Case[] = [
  { signature: 'account-quota', details: 'Job failed as account has reached the service limit on the maximum vCPU it can use concurrently.', says: 'limits: { vcpu: 16 }' },
  { signature: 'application-capacity', details: 'Job failed as application has exceeded maximumCapacity settings.', says: 'maximumCapacity: { cpu: 800, memory: 6000GB }' },
  { signature: 'application-capacity', log: NO_ROOM, says: '(memory: 48 GB, disk: 200 GB)' },
  { signature: 'exception', log: `${NO_ROOM}\n${raised('KeyError: 1')}`, says: 'Mend the code' },
  { signature: 'queue-timeout', details: 'Job run timed out in the queue', says: 'maxConcurrentRuns: 30, queueTimeoutMinutes: 720' },
  { signature: 'executor-counts', refusal: 'Maximum value of spark.dynamicAllocation.initialExecutors: 3 must be between spark.dynamicAllocation.minExecutor 1 and spark.dynamicAllocation.maxExecutors 2.', says: 'initialExecutors: 2' },
  { signature: 'broadcast-too-large', log: thrown('org.apache.spark.SparkException: Not enough memory to build and broadcast the table to all worker nodes.'), says: 'autoBroadcastJoinThreshold: -1' },
  { signature: 'result-too-large', log: thrown('org.apache.spark.SparkException: Total size of serialized results of 9 tasks (1.1 GiB) is bigger than spark.driver.maxResultSize (1024.0 MiB)'), says: 'instead of collecting' },
  { signature: 'worker-killed', details: `Job failed. ExitCode: 137 (${KILLED})`, says: 'driver: { cores: 4, memory: 14g, memoryOverhead: 7g }' },
  { signature: 'worker-killed', details: 'Job failed. ExitCode: 1', log: lostTask(`ExecutorLostFailure (executor 3 exited) Reason: ExitCode: 137 (${KILLED})`), says: 'executor: { cores: 4, memory: 14g, memoryOverhead: 7g }' },
  { signature: 'out-of-memory', log: thrown('java.lang.OutOfMemoryError: Java heap space'), says: 'driver: { cores: 8, memory: 28g }' },
  { signature: 'out-of-memory', log: lostTask('java.lang.OutOfMemoryError: Java heap space'), job: 'spark: { conf: { spark.executor.memory: 8g } }', says: 'spark.executor.memory: 16g' },
  { signature: 'out-of-memory', log: raised('MemoryError'), says: 'driver: { cores: 4, memory: 14g, memoryOverhead: 7g }' },
  { signature: 'disk-full', log: lostTask('java.io.IOException: No space left on device'), says: 'storage: serverless' },
  { signature: 'disk-full', details: 'No space left on device', job: 'spark: { executor: { cores: 2, memory: 4g } }', says: 'executor: { disk: 80g }' },
  { signature: 'disk-full', details: 'No space left on device', job: 'spark: { executor: { disk: 200g } }', says: 'storage: shuffleOptimized' },
  { signature: 'python-worker-crashed', log: lostTask('org.apache.spark.SparkException: Python worker exited unexpectedly (crashed)'), says: 'memoryOverhead' },
  { signature: 'role-not-assumable', refusal: 'Could not assume execution role', says: 'emr-serverless.amazonaws.com' },
  { signature: 'role-not-passable', refusal: 'User: x is not authorized to perform: iam:PassRole on resource: y', says: 'role/sensor-jobs' },
  { signature: 'secret-unreadable', details: 'Failed to retrieve the secret db', says: 'customer-managed KMS key' },
  { signature: 'glue-access-denied', log: thrown('org.apache.spark.sql.AnalysisException: User: x is not authorized to perform: glue:GetDatabase on resource: arn:aws:glue:::database/default (AccessDeniedException)'), says: 'may not call glue:GetDatabase' },
  { signature: 's3a-on-access-point', log: thrown('java.lang.IllegalArgumentException: Invalid S3 URI: s3a://fsx-abc-ext-s3alias/x'), says: 's3:// in place of s3a://' },
  { signature: 'table-format-on-access-point', log: thrown('java.io.IOException: Not Implemented (Service: Amazon S3; Status Code: 501)'), says: 'flat Parquet' },
  { signature: 'script-not-found', job: 'spark: { entryPoint: s3://scripts/etl.py }', log: thrown('java.io.FileNotFoundException: File s3://scripts/etl.py does not exist'), says: 'regular bucket' },
  { signature: 'access-point-denied', log: thrown('java.nio.file.AccessDeniedException: s3://fsx-abc-ext-s3alias/raw: Access Denied'), says: 'accesspoint/NAME' },
  { signature: 's3-access-denied', details: 'S3 access is denied. Please check S3 permissions of the job runtime role', says: 'write the outputs and the logs' },
  { signature: 'packages-unresolved', log: thrown('java.lang.RuntimeException: [unresolved dependency: org.postgresql#postgresql;42.7.1: not found]'), says: 'Without a VPC' },
  { signature: 'no-network', log: thrown('java.net.SocketTimeoutException: Connect timed out'), says: 'subnetIds' },
  { signature: 'packed-interpreter', log: thrown('java.io.IOException: Cannot run program "./environment/bin/python": error=2, No such file or directory'), says: 'a link to the Python' },
  { signature: 'packed-interpreter', log: thrown('java.io.IOException: Cannot run program "./environment/bin/python": error=13, Permission denied'), says: 'file modes' },
  { signature: 'wrong-platform', log: raised("ModuleNotFoundError: No module named 'numpy.core._multiarray_umath'"), says: 'Python 3.9' },
  { signature: 'missing-module', log: raised("ModuleNotFoundError: No module named 'yaml'"), job: 'spark: { requirements: ["requests>=2"] }', says: 'requirements: ["requests>=2", PyYAML]' },
  { signature: 'missing-module', details: 'Job failed. ModuleNotFoundError', job: 'spark: { archives: ["s3://b/env.tar.gz#environment"] }', says: 'built for another platform' },
  { signature: 'wrong-java-or-scala', log: thrown('java.lang.UnsupportedClassVersionError: com/acme/Main'), says: 'Java 17 and Scala 2.12' },
  { signature: 'missing-class', log: thrown('java.lang.ClassNotFoundException: com.microsoft.sqlserver.jdbc.SQLServerDriver'), says: 'only on an application in a VPC' },
  { signature: 'missing-main-class', log: 'Error: Failed to load class com.acme.Mian.', says: 'has no class com.acme.Mian.' },
  { signature: 'nanosecond-timestamp', log: lostTask('org.apache.spark.sql.AnalysisException: Illegal Parquet type: INT64 (TIMESTAMP(NANOS,false)).'), says: 'microseconds' },
  { signature: 'missing-path', log: raised('AnalysisException: [PATH_NOT_FOUND] Path does not exist: s3://raw/2026.'), job: 'inputs: { raw: { location: "s3://raw/${{ run.year }}/" } }\nspark: { args: ["${{ inputs.raw.location }}"] }', says: 'waitFor: _SUCCESS' },
  { signature: 'empty-input', log: raised('AnalysisException: Unable to infer schema for Parquet. It must be specified manually.'), says: 'holds no Parquet files' },
  { signature: 'path-exists', log: raised('AnalysisException: [PATH_ALREADY_EXISTS] Path s3://b/out already exists.'), says: 'Declare an output' },
  { signature: 'file-on-one-worker', log: lostTask('org.apache.spark.SparkFileNotFoundException: File file:/tmp/lookup.csv does not exist'), says: 'files: ["lookup.csv"]' },
  { signature: 'input-replaced', log: lostTask('java.io.FileNotFoundException: s3://b/x (NoSuchKey)'), says: 'retries: 1' },
  { signature: 'partition-schema-mismatch', details: 'HIVE_PARTITION_SCHEMA_MISMATCH: There is a mismatch', says: 'disagree' },
  { signature: 'partition-value', details: 'For input string: "null" is not an integer.', says: "key's type" },
  { signature: 'malformed-record', log: lostTask('org.apache.spark.SparkException: [MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION]'), says: 'DROPMALFORMED' },
  { signature: 'unknown-column', log: raised('AnalysisException: [UNRESOLVED_COLUMN.WITH_SUGGESTION] A column or function parameter with name `sitee` cannot be resolved. Did you mean one of the following? [`r`.`site`].;'), says: 'Did you mean "site"?' },
  { signature: 'unknown-table', log: raised('AnalysisException: The table or view `a`.`b` cannot be found.'), says: 'metastore: glue' },
  { signature: 'sql-syntax', log: 'FAILED: ParseException line 1:7 cannot recognize input', says: 'cannot parse' },
  { signature: 'speculative-direct-write', log: 'Direct Write: ENABLED', job: 'spark: { conf: { spark.speculation: true } }', says: 'spark.speculation: false' },
  { signature: 'exit', details: 'Job failed. ExitCode: 3', log: 'Direct Write: ENABLED', says: 'exit code 3' },
  { signature: 'unsupported-option', refusal: "Option 'spark.yarn.queue' is not supported", says: 'spark.yarn.queue: null' },
  { signature: 'unknown-classification', refusal: 'Unknown configuration overrides classification', says: 'spark-defaults' },
  { signature: 'field-limit', refusal: "Value at 'name' failed to satisfy constraint: Member must have length less than or equal to 64", says: 'less than or equal to 64' },
  { signature: 'rejected', refusal: 'Something new', says: 'render job' },
  { signature: 'arguments', log: 'usage: main.py [-h] --day DAY\nmain.py: error: the following arguments are required: --day', says: 'required: --day' },
];

it.each(CASES)('$signature: $says', async ({ signature, details, log, refusal, job, says }) => {
  const written = definitions(job);
  const world = aWorld(written);
  if (refusal)
    world.intercept(async (call, proceed) =>
      call.name === 'engine.startRun' ? { kind: 'rejected', why: refusal } : proceed(),
    );
  await world.run('report', { endsAs: 'FAILED', stateDetails: details ?? 'Job failed.', log });

  const [attempt] = await world.attempts('report');
  const sources = { catalog: world.catalog, ports: world };
  const { finding } = await diagnose(sources, attempt, { withRows: true });
  expect((await diagnose(sources, attempt)).finding?.signature).toBe(signature);
  expect(finding?.signature).toBe(signature);
  expect([finding?.cause, finding?.fix, finding?.yaml?.text].join('\n')).toContain(says);
  expect(problemsAfter(written, finding?.yaml)).toEqual([]);
});

it('has a case for every signature that a valid catalog can meet on AWS', () => {
  const untested = allSignatures().filter(({ name }) => !CASES.some(({ signature }) => signature === name));
  expect(untested.map(({ name }) => name)).toEqual(['s3-in-local', 'worker-does-not-fit']);
});
