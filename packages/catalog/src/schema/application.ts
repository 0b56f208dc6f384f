import type Type from 'typebox';
import { classifications, diskEncryptionConfiguration, monitoringConfiguration } from './aws-blocks.ts';
import {
  block,
  choice,
  count,
  enabled,
  flag,
  mapOf,
  name,
  renamedFrom,
  spelled,
  text,
  textMap,
  texts,
} from './fields.ts';

const cpu = spelled('^[1-9][0-9]{0,8} ?([vV][cC][pP][uU])?$', 'a whole number of vCPUs, such as 16 or 16 vCPU');
const gigabytes = spelled('^[1-9][0-9]{0,8} ?([gG][bB]?)?$', 'a whole number of gigabytes, such as 64 or 64GB');

const imageConfiguration = block(
  'A custom image.',
  {},
  {
    imageUri: text('The image in a private ECR repository, with a tag or a digest.'),
    applicationLevelDigestResolution: flag('Whether the tag is resolved once, when the application starts.'),
  },
);

const warmPool = block(
  'The warm workers of one type.',
  { workerCount: count('How many to keep.', { minimum: 1, maximum: 1_000_000 }) },
  {
    workerConfiguration: block(
      'The size of each.',
      {
        cpu: cpu('vCPUs.', { examples: [4] }),
        memory: gigabytes('Memory, overhead included.', { examples: ['16GB'] }),
      },
      {
        disk: gigabytes('Disk.', { examples: ['20GB'] }),
        diskType: choice(['STANDARD', 'SHUFFLE_OPTIMIZED'], 'The kind of disk.', 'STANDARD'),
      },
    ),
  },
);

/** An application, with its environment's override merged in. */
export const applicationSchema = block(
  "An EMR Serverless application. Its settings have the names and defaults of AWS's `CreateApplication`.",
  {
    kind: choice(['Application'], 'What this document defines.'),
    name: name('The name that jobs refer to, and the name on AWS.', { examples: ['etl'] }),
    releaseLabel: spelled('^[A-Za-z0-9._/-]{1,64}$', 'a release label such as emr-7.12.0')(
      'The EMR release, which fixes the versions of Spark, Python and Java.',
      { examples: ['emr-7.12.0'] },
    ),
  },
  {
    renamedFrom,
    enabled,
    adopt: flag("Takes over an application of this name that exists without Runyard's mark.", false),
    type: choice(['SPARK', 'HIVE'], 'The engine. A change replaces the application.', 'SPARK'),
    architecture: choice(['X86_64', 'ARM64'], "The workers' processor. ARM64 costs about a fifth less.", 'X86_64'),
    maximumCapacity: block(
      'The most that all workers together may use.',
      { cpu: cpu('vCPUs.', { examples: [16] }), memory: gigabytes('Memory.', { examples: ['64GB'] }) },
      { disk: gigabytes('Disk.', { examples: ['400GB'] }) },
    ),
    initialCapacity: mapOf(
      warmPool,
      'Warm workers, billed while idle, by type: `Driver` and `Executor`, or `HiveDriver` and `TezTask`.',
    ),
    autoStartConfiguration: block(
      'Starting on demand.',
      {},
      { enabled: flag('Whether a job run starts a stopped application.', true) },
    ),
    autoStopConfiguration: block(
      'Stopping when idle.',
      {},
      {
        enabled: flag('Whether an idle application stops.', true),
        idleTimeoutMinutes: count('How long it may be idle.', { minimum: 1, maximum: 10_080, default: 15 }),
      },
    ),
    schedulerConfiguration: block(
      'The queue of job runs.',
      {},
      {
        maxConcurrentRuns: count('How many may run at once.', { minimum: 1, maximum: 1000, default: 15 }),
        queueTimeoutMinutes: count('How long one may wait.', { minimum: 15, maximum: 720, default: 360 }),
      },
    ),
    networkConfiguration: block(
      'The VPC that workers run in. Without one they cannot reach the internet.',
      {},
      {
        subnetIds: texts('Subnets, best in several zones.', ['subnet-0a1b2c3d', 'subnet-4e5f6a7b']),
        securityGroupIds: texts('Security groups.', ['sg-0a1b2c3d']),
      },
    ),
    imageConfiguration,
    workerTypeSpecifications: mapOf(
      block('The settings of one worker type.', {}, { imageConfiguration }),
      'An image for each worker type, in place of `imageConfiguration`.',
    ),
    runtimeConfiguration: classifications('Settings for every job run.'),
    monitoringConfiguration,
    diskEncryptionConfiguration,
    interactiveConfiguration: block(
      'Interactive use of the application.',
      {},
      {
        studioEnabled: flag('Whether EMR Studio can connect.'),
        livyEndpointEnabled: flag('Whether it has an Apache Livy endpoint.'),
        sessionEnabled: flag('Whether it takes interactive sessions.'),
      },
    ),
    identityCenterConfiguration: block(
      'Trusted identity propagation through IAM Identity Center.',
      {},
      {
        identityCenterInstanceArn: text("The instance's ARN."),
        userBackgroundSessionsEnabled: flag('Whether work may go on after its user signs out.'),
      },
    ),
    jobLevelCostAllocationConfiguration: block(
      "Cost by job run on AWS's bill.",
      {},
      { enabled: flag('Whether cost is reported by job run.') },
    ),
    tags: textMap('AWS tags on the application.', { team: 'telemetry' }),
  },
);

export type ApplicationDefinition = Type.Static<typeof applicationSchema>;
