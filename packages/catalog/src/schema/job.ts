import type Type from 'typebox';
import { classifications, diskEncryptionConfiguration, monitoringConfiguration } from './aws-blocks.ts';
import { input, output } from './data.ts';
import {
  block,
  choice,
  count,
  duration,
  enabled,
  flag,
  identifier,
  mapOf,
  name,
  renamedFrom,
  roleArn,
  text,
  textMap,
  texts,
} from './fields.ts';
import { hive, spark } from './programs.ts';

const schedule = block(
  'When the job runs: these fields, or just the cron text.',
  { cron: text('Five Unix cron fields, or `@hourly`, `@daily` and the like.', { examples: ['30 2 * * *', '@daily'] }) },
  {
    timezone: text('The IANA time zone of the cron text and of `run.*`.', { default: 'UTC', examples: ['Asia/Tokyo'] }),
    start: text('No run time lies before it. By default, the latest firing when the job is first reconciled.', {
      examples: ['2026-12-01'],
    }),
    catchUp: choice(
      ['all', 'latest'],
      "Which missed run times to run. By default `all` if an output's partition uses `run.*`, and otherwise `latest`.",
    ),
  },
  { shorthand: { type: 'string', examples: ['30 2 * * *', '@daily'] } },
);

/** A job, with the defaults and its environment's override merged in. */
export const jobSchema = block(
  'A Spark or Hive job: what to run, when, and the tables that it reads and writes.',
  {
    kind: choice(['Job'], 'What this document defines.'),
    name: name("The job's identity.", { examples: ['sensor-status'] }),
    application: name('The application that runs it.', { examples: ['etl'] }),
  },
  {
    renamedFrom,
    enabled,
    owner: text('Whom an alert mentions.', { examples: ['@acme/telemetry'] }),
    description: text('What the job is for.', { prose: true }),
    tags: textMap('AWS tags on each job run.', { team: 'telemetry' }),
    executionRole: roleArn("The role that the job runs as, in place of the environment's."),
    mode: choice(['batch', 'streaming'], 'A streaming job is kept running.', 'batch'),
    trigger: choice(
      ['schedule', 'manual', 'inputs', 'change'],
      'What starts the job: its schedule, a person, each run time that its first catalog input publishes, or a change ' +
        'of its definition or code. By default `schedule` if it has one, `change` if it streams, and otherwise `manual`.',
    ),
    schedule,
    suspend: flag('Holds its run times. `catchUp` decides their fate afterwards.', false),
    inputs: mapOf(input, 'What the job reads, by name.', { propertyNames: identifier("The input's name.") }),
    spark,
    hive,
    outputs: mapOf(output, 'The tables that the job writes, by name.', {
      propertyNames: identifier("The output's name."),
    }),
    retries: count('Further attempts after a failure, each in a fresh location.', {
      minimum: 0,
      maximum: 100,
      default: 0,
    }),
    retryDelay: duration('The wait before the first retry. It doubles each time.', { default: '1m' }),
    timeout: duration('How long a job run may take. `0` is no limit.', { default: '12h', examples: ['30m'] }),
    deadline: duration('Alerts when a run time is not published this long after it.', { examples: ['3h'] }),
    maxRunning: count('The most attempts that may be open at once.', { minimum: 1, examples: [1] }),
    configurationOverrides: block(
      "AWS's `configurationOverrides` of `StartJobRun`.",
      {},
      {
        applicationConfiguration: classifications(
          "Settings that replace the application's of the same classification.",
        ),
        monitoringConfiguration,
        diskEncryptionConfiguration,
      },
    ),
    executionIamPolicy: block(
      'Narrows what the role may do in this job.',
      {},
      {
        policy: text('An IAM policy, as JSON text.'),
        policyArns: texts('Managed policies.', ['arn:aws:iam::111122223333:policy/read-raw']),
      },
    ),
    retryPolicy: block(
      'Retries by EMR Serverless itself, for a job without outputs.',
      {},
      {
        maxAttempts: count('For a batch job: attempts in all.', { minimum: 1, maximum: 10, default: 1 }),
        maxFailedAttemptsPerHour: count('For a streaming job: the failures in an hour that end it.', {
          minimum: 1,
          maximum: 10,
          default: 5,
        }),
      },
    ),
  },
  { exactlyOneOf: ['spark', 'hive'] },
);

export type JobDefinition = Type.Static<typeof jobSchema>;
