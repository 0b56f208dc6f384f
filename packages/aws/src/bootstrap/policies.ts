import { MARK } from '@runyard/catalog';
import { arnIn, METRIC_NAMESPACE, resourceNames } from '../names.ts';
import type { Statement, StackValue } from './cloudformation.ts';
import type { Needs } from './needs.ts';
import { bucketArns, objectArns } from './s3-arns.ts';

export const EMR_SERVICE = 'emr-serverless.amazonaws.com';
export const SCHEDULER_SERVICE = 'scheduler.amazonaws.com';
const EMR_OPERATOR = `ops.${EMR_SERVICE}`;

const GLUE_READS = ['GetDatabase', 'GetTable', 'GetPartition', 'GetPartitions', 'BatchGetPartition'];
// A batch call may be checked against the action for a single partition, so both are granted.
const GLUE_WRITES = [
  ...['CreateDatabase', 'CreateTable', 'UpdateTable'],
  ...['Create', 'Update', 'Delete'].flatMap((verb) => [`${verb}Partition`, `Batch${verb}Partition`]),
];

/** What `plan` and `status` need. Anyone who can open a pull request gets it, so it reads no table's data. */
export function planPolicy(needs: Needs): Statement[] {
  const samples = objectArns(needs, [`${needs.environment.warehouse}*/_*.samples/`]);
  // It holds even where the state, or an input that a job waits for, takes in the warehouse (P10).
  return [...readStatements(needs), deny('KeepOutOfSampleRows', ['s3:GetObject'], samples)];
}

function readStatements(needs: Needs): Statement[] {
  const { environment, awaited, logLocations } = needs;
  const { state, warehouse, wakeUps } = environment;
  return [
    // Without a listing of the whole bucket, S3 answers 403 for a missing object, where 404 is wanted.
    ...allow('ListBuckets', 's3', ['ListBucket'], bucketArns(needs, [state, warehouse, ...awaited, ...logLocations])),
    ...allow('ReadState', 's3', ['GetObject'], objectArns(needs, [state, ...awaited, ...logLocations])),
    ...allow('ListApplications', 'emr-serverless', ['ListApplications'], ['*']),
    ...allow('ReadApplications', 'emr-serverless', ['GetApplication', 'ListJobRuns', 'GetJobRun'], applications(needs)),
    ...allow('ReadTables', 'glue', GLUE_READS, glueArns(needs, needs.databases)),
    ...allow('ReadJobRoles', 'iam', ['GetRole'], needs.jobRoles),
    ...allow('ListSchedules', 'scheduler', ['ListSchedules'], wakeUps ? ['*'] : []),
    ...allow('ReadSchedules', 'scheduler', ['GetSchedule'], schedules(needs)),
  ];
}

export function deployPolicy(needs: Needs): Statement[] {
  const { environment } = needs;
  const { schedulerRole } = resourceNames(needs.catalog, environment.name);
  const schedulerRoles = environment.wakeUps ? [arnIn(environment, 'iam', `role/${schedulerRole}`)] : [];
  return [
    ...readStatements(needs),
    ...allow('WriteState', 's3', ['PutObject', 'DeleteObject'], objectArns(needs, [environment.state])),
    // It verifies outputs and collects old ones. Only jobs write there (P2).
    ...allow('TendOutputs', 's3', ['GetObject', 'DeleteObject'], objectArns(needs, [environment.warehouse])),
    ...allow('PublishTables', 'glue', GLUE_WRITES, glueArns(needs, needs.databases)),
    ...applicationStatements(needs),
    ...allow('PassJobRoles', 'iam', ['PassRole'], needs.jobRoles, { 'iam:PassedToService': EMR_SERVICE }),
    ...allow('WriteSchedules', 'scheduler', ['CreateSchedule', 'UpdateSchedule', 'DeleteSchedule'], schedules(needs)),
    ...allow('PassSchedulerRole', 'iam', ['PassRole'], schedulerRoles, { 'iam:PassedToService': SCHEDULER_SERVICE }),
    ...allow('Heartbeat', 'cloudwatch', ['PutMetricData'], ['*'], { 'cloudwatch:namespace': METRIC_NAMESPACE }),
  ];
}

export function jobPolicy(needs: Needs): Statement[] {
  const { environment, jobReads, jobWrites, logLocations, logGroups, metastoreDatabases } = needs;
  const { state, warehouse } = environment;
  const reads = [`${state}code/`, ...jobReads];
  const writes = [warehouse, `${state}logs/`, `${state}checkpoints/`, ...jobWrites, ...logLocations];
  // EMRFS, which releases before 7.10 use, marks a folder by an object beside it.
  const markers = writes
    .filter((folder) => /^s3:\/\/[^/]+\/.+\/$/.test(folder))
    .map((folder) => `${folder.slice(0, -1)}_$folder$`);
  const groups = logGroups.map((name) => arnIn(environment, 'logs', `log-group:${name}:*`));
  const writeActions = ['GetObject', 'PutObject', 'DeleteObject', 'AbortMultipartUpload', 'ListMultipartUploadParts'];
  return [
    ...allow('ListBuckets', 's3', ['ListBucket'], bucketArns(needs, [...reads, ...writes])),
    ...allow('ListUploads', 's3', ['ListBucketMultipartUploads'], bucketArns(needs, writes)),
    ...allow('ReadCodeAndInputs', 's3', ['GetObject'], objectArns(needs, reads)),
    ...allow('WriteOutputsAndLogs', 's3', writeActions, objectArns(needs, [...writes, ...markers])),
    // These two hold even where an input or the warehouse takes in the state, or someone attaches a wider policy.
    deny('KeepOutOfTheLedger', ['s3:*'], objectArns(needs, [`${state}ledger/`, `${state}cache/`])),
    deny('KeepCodeAsItIs', ['s3:PutObject', 's3:DeleteObject'], objectArns(needs, [`${state}code/`])),
    ...allow(
      'LookUpTables',
      'glue',
      [...GLUE_READS, 'GetDatabases', 'GetTables', 'GetUserDefinedFunctions'],
      glueArns(needs, metastoreDatabases),
    ),
    ...allow('FindLogGroups', 'logs', ['DescribeLogGroups'], groups.length > 0 ? ['*'] : []),
    ...allow(
      'WriteLogGroups',
      'logs',
      ['CreateLogGroup', 'CreateLogStream', 'DescribeLogStreams', 'PutLogEvents'],
      groups,
    ),
  ];
}

function applicationStatements(needs: Needs): Statement[] {
  const { environment } = needs;
  const linkedRole = `role/aws-service-role/${EMR_OPERATOR}/AWSServiceRoleForAmazonEMRServerless`;
  const changes = ['Update', 'Start', 'Stop', 'Delete'].map((verb) => `${verb}Application`);
  const service = 'emr-serverless';
  return [
    ...allow('CreateApplications', service, ['CreateApplication'], ['*']),
    // Wider than `/applications/*`, since tags are also checked on a resource that does not exist yet.
    ...allow('Tag', service, ['TagResource', 'UntagResource'], [arnIn(environment, service, '/*')]),
    ...allow('ChangeOurApplications', service, changes, applications(needs), {
      [`aws:ResourceTag/${MARK.environment}`]: environment.name,
    }),
    ...allow('RunJobs', service, ['StartJobRun', 'CancelJobRun', 'GetDashboardForJobRun'], applications(needs)),
    ...allow('CreateFirstApplication', 'iam', ['CreateServiceLinkedRole'], [arnIn(environment, 'iam', linkedRole)]),
    ...allow('JoinTheVpc', 'ec2', ['CreateNetworkInterface'], needs.usesVpc ? [arnIn(environment, 'ec2', '*')] : [], {
      'aws:CalledViaLast': EMR_OPERATOR,
    }),
  ];
}

/** No statement at all where there is no resource to grant it on. */
function allow(
  Sid: string,
  service: string,
  actions: string[],
  Resource: StackValue[],
  onlyIf?: Record<string, string>,
): Statement[] {
  if (Resource.length === 0) return [];
  const Action = actions.map((action) => `${service}:${action}`);
  return [{ Sid, Effect: 'Allow', Action, Resource, ...(onlyIf && { Condition: { StringEquals: onlyIf } }) }];
}

function deny(Sid: string, Action: string[], Resource: StackValue[]): Statement {
  return { Sid, Effect: 'Deny', Action, Resource };
}

/** It covers their job runs too. */
function applications({ environment }: Needs): string[] {
  return [arnIn(environment, 'emr-serverless', '/applications/*')];
}

function schedules({ catalog, environment }: Needs): string[] {
  const group = resourceNames(catalog, environment.name).base;
  return environment.wakeUps ? [arnIn(environment, 'scheduler', `schedule/${group}/*`)] : [];
}

/** Glue checks a call against the table, its database and the catalog. */
function glueArns({ environment }: Needs, databases: string[]): string[] {
  const resources = databases.flatMap((name) => [`database/${name}`, `table/${name}/*`]);
  return resources.length > 0 ? ['catalog', ...resources].map((resource) => arnIn(environment, 'glue', resource)) : [];
}
