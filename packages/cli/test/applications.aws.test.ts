import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { argumentAfter, type Project } from '@runyard/testkit';
import { expect, it } from 'vitest';
import { useAws } from './aws-project.ts';
import { anApplication, merge, succeed } from './deploying.ts';

const account = useAws();
const live = () => account.aws.emr.applications.filter(({ state }) => state !== 'TERMINATED');
const emrWrites = () => account.writes().flatMap(({ service, action }) => (service === 'emr-serverless' ? action : []));
const forgetCalls = () => (account.aws.calls.length = 0);
const updates = () =>
  account.inputsOf('UpdateApplication').map(({ applicationId: _id, clientToken: _token, ...patch }) => patch);

function byHand(action: string, input: object = {}) {
  const clientToken = randomUUID();
  const usual =
    action === 'CreateApplication' ? { type: 'SPARK', releaseLabel: 'emr-7.12.0' } : { applicationId: live()[0]?.id };
  account.aws.emr.call(action, { clientToken, ...usual, ...input });
  account.aws.emr.advance();
}

/** By the read-only role, whose policy the account then holds the calls against. */
async function expectEmptyPlan(project: Project) {
  expect((await succeed(project, 'plan --detailed-exitcode', account.aws.envFor('plan'))).hasChanges).toBe(false);
}

const IMAGE = '123456789012.dkr.ecr.us-east-1.amazonaws.com/spark';
const KEY = 'arn:aws:kms:us-east-1:123456789012:key/1234abcd-12ab-34cd-56ef-1234567890ab';
const EVERY_FIELD = {
  architecture: 'ARM64',
  maximumCapacity: { cpu: 400, memory: '3000gb' },
  initialCapacity: {
    DRIVER: { workerCount: 1, workerConfiguration: { cpu: '2vCPU', memory: '8GB', diskType: 'STANDARD' } },
    EXECUTOR: { workerCount: 2, workerConfiguration: { cpu: 4, memory: 16, disk: 100, diskType: 'SHUFFLE_OPTIMIZED' } },
  },
  autoStartConfiguration: { enabled: false },
  autoStopConfiguration: { idleTimeoutMinutes: 5 },
  schedulerConfiguration: { maxConcurrentRuns: 5 },
  networkConfiguration: { subnetIds: ['subnet-0a', 'subnet-0b'], securityGroupIds: ['sg-0a'] },
  imageConfiguration: { imageUri: `${IMAGE}:1` },
  runtimeConfiguration: [{ classification: 'spark-defaults', properties: { 'spark.sql.shuffle.partitions': 8 } }],
  monitoringConfiguration: {
    s3MonitoringConfiguration: { logUri: 's3://test-state/prod/logs/' },
    managedPersistenceMonitoringConfiguration: { enabled: false },
    cloudWatchLoggingConfiguration: { enabled: true, logTypes: { SPARK_DRIVER: ['stderr'] } },
    prometheusMonitoringConfiguration: {
      remoteWriteUrl: 'https://aps-workspaces.us-east-1.amazonaws.com/workspaces/ws-1/api/v1/remote_write',
    },
  },
  diskEncryptionConfiguration: { encryptionKeyArn: KEY, encryptionContext: { team: 'telemetry' } },
  interactiveConfiguration: { studioEnabled: true },
  identityCenterConfiguration: { identityCenterInstanceArn: 'arn:aws:sso:::instance/ssoins-1234567890abcdef' },
  jobLevelCostAllocationConfiguration: { enabled: true },
  tags: { team: 'telemetry' },
};

it('has nothing to change after creating every field, nor after resetting every field', async () => {
  const project = account.project(anApplication(EVERY_FIELD));
  await succeed(project, 'apply');
  expect(live()[0]?.settings).toMatchObject({ type: 'Spark', initialCapacity: { Driver: { workerCount: 1 } } });
  byHand('StartApplication');
  await expectEmptyPlan(project);

  const image = { imageConfiguration: { imageUri: `${IMAGE}:2` } };
  merge(project, anApplication({ workerTypeSpecifications: { Driver: image, Executor: image } }));
  await succeed(project, 'apply');
  expect(live()[0]?.settings.workerTypeSpecifications).toMatchObject({ Driver: image });
  await expectEmptyPlan(project);

  merge(project, anApplication());
  await succeed(project, 'apply');
  await expectEmptyPlan(project);
  byHand('CreateApplication');
  const [reset, fresh] = live();
  expect(reset?.tags).not.toHaveProperty('team');
  const { interactiveConfiguration, monitoringConfiguration, ...rest } = reset!.settings;
  expect({ ...rest, monitoringConfiguration: fresh?.settings.monitoringConfiguration }).toEqual(fresh?.settings);
  expect(Object.values(interactiveConfiguration ?? {})).not.toContain(true);
  expect(monitoringConfiguration).toEqual({
    managedPersistenceMonitoringConfiguration: { enabled: true },
    cloudWatchLoggingConfiguration: { enabled: false },
  });
});

it('repairs drift and changes what it may on a started application, sending nothing else', async () => {
  const settings = {
    architecture: 'ARM64',
    maximumCapacity: { cpu: 400, memory: 3000 },
    schedulerConfiguration: { maxConcurrentRuns: 5, queueTimeoutMinutes: 30 },
  };
  const project = account.project(anApplication(settings));
  await succeed(project, 'apply');
  byHand('UpdateApplication', {
    maximumCapacity: { cpu: '8', memory: '32' },
    interactiveConfiguration: { sessionEnabled: true },
  });
  byHand('StartApplication');
  const commit = merge(
    project,
    anApplication({ ...settings, schedulerConfiguration: { maxConcurrentRuns: 9, queueTimeoutMinutes: 30 } }),
  );
  forgetCalls();

  await succeed(project, 'apply');
  expect(updates()).toEqual([
    { maximumCapacity: { cpu: '400 vCPU', memory: '3000 GB' }, schedulerConfiguration: { maxConcurrentRuns: 9 } },
  ]);
  expect(live()).toMatchObject([
    {
      state: 'STARTED',
      tags: { 'runyard:commit': commit },
      settings: { interactiveConfiguration: { sessionEnabled: true } },
    },
  ]);
});

it("drains for any other change: it starts nothing, cancels nothing, and waits for others' job runs too", async () => {
  const { emr } = account.aws;
  const project = account.project();
  const publishing = emr.executor;
  emr.executor = () => undefined;
  await succeed(project, 'reconcile');
  const jobDriver = { sparkSubmit: { entryPoint: 's3://theirs/main.py' } };
  byHand('StartJobRun', { jobDriver, executionRoleArn: account.aws.environment.executionRole });
  merge(project, anApplication({ networkConfiguration: { subnetIds: ['subnet-0a'], securityGroupIds: ['sg-0a'] } }));
  forgetCalls();

  await new Promise((done) => publishing(emr.runs[0]!, done));
  emr.finish(emr.runs[0]!, { state: 'SUCCESS' });
  const waiting = await succeed(project, 'run counts --at 2026-01-01 --no-wait');
  expect(waiting.pending).toHaveLength(1);
  expect(emrWrites()).not.toEqual(expect.arrayContaining([expect.stringMatching(/JobRun|StopApplication/)]));

  emr.finish(emr.runs[1]!, { state: 'SUCCESS' });
  emr.executor = publishing;
  emr.timings.stopMs = 300;
  forgetCalls();
  await succeed(project, 'reconcile --wait');
  expect(emrWrites().filter((action) => action !== 'TagResource')).toEqual([
    'StopApplication',
    'UpdateApplication',
    'StartJobRun',
  ]);
  expect(live()).toMatchObject([{ settings: { networkConfiguration: { subnetIds: ['subnet-0a'] } } }]);
  expect(Object.keys(await account.locations())).toHaveLength(2);
});

it('keeps a renamed application, replaces one whose type changes, and prunes only its own (P6)', async () => {
  const project = account.project();
  byHand('CreateApplication', { name: 'unmarked' });
  byHand('CreateApplication', {
    name: 'etl',
    tags: { 'runyard:catalog': 'demo', 'runyard:environment': 'staging', 'runyard:application': 'etl' },
  });
  await succeed(project, 'apply');
  const { id } = live()[2]!;

  rmSync(project.path('jobs/counts.yaml'));
  project.edit('jobs/catalog.yaml', 'application: etl', 'application: batch');
  merge(project, anApplication({ name: 'batch', renamedFrom: 'etl' }));
  await succeed(project, 'apply --prune');
  expect(live().slice(2)).toMatchObject([{ id, tags: { 'runyard:application': 'batch' } }]);

  byHand('StartApplication', { applicationId: id });
  merge(project, anApplication({ name: 'batch', type: 'HIVE' }));
  expect((await succeed(project, 'apply')).kinds).toContain('replace-application');
  expect(live().slice(2)).toMatchObject([{ id, state: 'STOPPED' }, { settings: { type: 'Hive' } }]);

  await succeed(project, 'apply --prune');
  expect(live().map(({ name }) => name)).toEqual(['unmarked', 'etl', 'batch']);
});

it('leaves an application of the same name alone until it is told to adopt it (P6)', async () => {
  const project = account.project();
  byHand('CreateApplication', { name: 'etl', tags: { team: 'telemetry' }, architecture: 'ARM64' });
  const refused = await project.run('apply --env prod');
  expect([refused.exitCode, emrWrites()]).toEqual([1, []]);
  expect(refused.stdout + refused.stderr).toContain('adopt: true');

  merge(project, anApplication({ adopt: true, autoStopConfiguration: { idleTimeoutMinutes: 5 } }));
  await succeed(project, 'apply');
  expect(live()).toMatchObject([
    {
      tags: { team: 'telemetry', 'runyard:catalog': 'demo' },
      settings: { architecture: 'ARM64', autoStopConfiguration: { idleTimeoutMinutes: 5 } },
    },
  ]);
});

it('restarts a stream gracefully, from one checkpoint, for a change of code and for a drain', async () => {
  const { emr } = account.aws;
  emr.executor = () => undefined;
  emr.timings.cancelMs = 200;
  const project = account.project({
    'jobs/counts.yaml': JSON.stringify({
      ...{ kind: 'Job', name: 'counts', mode: 'streaming' },
      spark: { entryPoint: 'counts.py', args: ['--checkpoint', '${{ checkpoint.location }}'] },
    }),
  });
  await succeed(project, 'reconcile --wait');
  merge(project, { 'jobs/counts.py': 'print("newer")\n' });
  await succeed(project, 'reconcile --wait');
  merge(project, anApplication({ architecture: 'ARM64' }));
  await succeed(project, 'reconcile --wait');

  emr.advance();
  const graceful = { state: 'CANCELLED', graceSeconds: expect.any(Number) };
  expect(emr.runs).toMatchObject([graceful, graceful, { state: 'RUNNING' }]);
  expect(live()[0]?.settings.architecture).toBe('ARM64');
  for (const [index, run] of emr.runs.slice(1).entries())
    expect(run.createdAt).toBeGreaterThanOrEqual(emr.runs[index]!.endedAt!);
  const checkpoints = emr.runs.map((run) => argumentAfter(run, '--checkpoint'));
  expect(checkpoints).toEqual(Array(3).fill('s3://test-state/prod/checkpoints/counts/'));
});
