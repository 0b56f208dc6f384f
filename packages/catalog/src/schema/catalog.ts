import Type from 'typebox';
import {
  block,
  choice,
  count,
  duration,
  flag,
  identifier,
  listOf,
  mapOf,
  name,
  renamedFrom,
  roleArn,
  spelled,
  textMap,
} from './fields.ts';

const s3Folder = spelled(
  '^s3://[a-z0-9][a-z0-9.-]{1,61}[a-z0-9](/[^/\\s$]+)*/?$',
  'an S3 location such as s3://bucket/prefix',
);

function vars(description: string) {
  return textMap(description, { raw: 's3://acme-raw' }, { propertyNames: identifier("The var's name.") });
}

function price(description: string) {
  return Type.Number({ description, minimum: 0 });
}

const alert = block(
  'One target.',
  {},
  {
    githubIssue: flag("Opens an issue in the repository that mentions the job's owner."),
    webhookEnv: spelled('^[A-Za-z_][A-Za-z0-9_]*$', 'the name of an environment variable that holds the URL')(
      "The environment variable that holds the URL of a webhook in Slack's format.",
      { examples: ['SLACK_URL'] },
    ),
  },
  { exactlyOneOf: ['githubIssue', 'webhookEnv'] },
);

const environment = block(
  'One environment. All but `local` need `account`, `region`, `state`, `warehouse` and `executionRole`.',
  {},
  {
    account: spelled('^\\d{12}$', 'an AWS account id of 12 digits')(
      'The AWS account. Credentials for another are refused.',
      { examples: ['111122223333'] },
    ),
    region: spelled('^[a-z]{2,4}(-[a-z]+)+-\\d+$', 'an AWS Region such as us-east-1')('The AWS Region.', {
      examples: ['ap-northeast-1'],
    }),
    state: s3Folder('Where the ledger, code and logs go: a regular bucket.', { examples: ['s3://acme-runyard/prod'] }),
    warehouse: s3Folder('Where outputs go: a bucket or an access-point alias.', {
      examples: ['s3://acme-lake/warehouse'],
    }),
    executionRole: roleArn('The role of the jobs that name none.'),
    databasePrefix: spelled('^([A-Za-z][A-Za-z0-9_]*)?$', 'letters, digits and "_", starting with a letter')(
      'Put before the database of every table that the catalog writes, so that environments can share an account.',
      { examples: ['staging_'] },
    ),
    limits: block(
      'What all running jobs together may use.',
      {},
      { vcpu: count("The account's vCPU quota, or this catalog's share of it.", { minimum: 1, examples: [16] }) },
    ),
    vars: vars("Merged over the catalog's `vars`."),
    alerts: listOf(alert, 'Where failures and missed deadlines are announced.'),
    retainLogs: duration('How long `gc` keeps the logs in `state` after a job run has ended. Without it, for good.', {
      examples: ['90d'],
    }),
    prices: block(
      'US dollars an hour, in place of the built-in prices behind cost estimates.',
      {},
      {
        vcpuHour: price('For a vCPU.'),
        memoryGbHour: price('For a gigabyte of memory.'),
        storageGbHour: price('For a gigabyte of disk.'),
      },
    ),
    samples: flag(
      'Lets sample rows, and errors that quote values, into the ledger, logs, alerts and the report. It is on in `local` and off elsewhere.',
    ),
    wakeUps: flag('Syncs schedules to EventBridge Scheduler, through the resources that `bootstrap` makes.', false),
  },
);

/** The catalog, less `defaults`, which are checked as part of a job. */
export const catalogSchema = block(
  'What all definitions share. A catalog has exactly one.',
  {
    kind: choice(['Catalog'], 'What this document defines.'),
    version: count('The version of this format.', { minimum: 1, maximum: 1, examples: [1] }),
    name: name('Marks what this catalog owns on AWS.', { examples: ['sensors'] }),
  },
  {
    renamedFrom,
    vars: vars("Values for `${{ vars.NAME }}`. One that starts with `./` or `../` is a path from this file's folder."),
    environments: mapOf(environment, 'The places where the catalog runs. `local` always exists and needs no entry.', {
      propertyNames: name("The environment's name."),
    }),
  },
);

export type CatalogDefinition = Type.Static<typeof catalogSchema>;
export type EnvironmentDefinition = Type.Static<typeof environment>;
