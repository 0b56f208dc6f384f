// IAM, the network and S3 access points.
import { applicationChange, environmentChange, sparkChange } from '../../remedies/yaml-change.ts';
import { isLocal, type FailureEvidence, quote, type Remedy, type Signature } from './signature.ts';

const ALIAS = /[a-z0-9-]+-s3alias/;
const DENIED = /S3 access is denied|Access ?Denied|Status Code: 403|403 Forbidden/i;

export const ACCESS_SIGNATURES: Signature[] = [
  {
    name: 'role-not-assumable',
    pattern: /Could not assume (?:execution|runtime) role/i,
    explain: (evidence) => ({
      cause: `EMR Serverless may not assume ${roleOf(evidence)}, or there is no such role.`,
      fix: 'Check `executionRole`, and let its trust policy admit emr-serverless.amazonaws.com, as the job role from `runyard bootstrap` does.',
    }),
  },
  {
    name: 'role-not-passable',
    pattern: /not authorized to perform:? iam:PassRole/,
    explain: (evidence) => ({
      cause: `The role that runs Runyard may not hand ${roleOf(evidence)} to EMR Serverless.`,
      fix: 'Allow it iam:PassRole on that role: print the stack again with `runyard bootstrap`, and deploy it.',
    }),
  },
  {
    name: 'secret-unreadable',
    pattern:
      /(?:unable|failed|could not)[^\n]{0,60}\b(?:get|fetch|retrieve|resolve|read)[^\n]{0,30}\bsecret|secretsmanager:GetSecretValue/i,
    explain: () => ({
      cause: 'A secret could not be read from Secrets Manager.',
      fix: 'Check its name. For `EMR.secret@` it needs a customer-managed KMS key, and both must admit emr-serverless.amazonaws.com.',
    }),
  },
  {
    name: 'glue-access-denied',
    catchesNames: true,
    pattern: /not authorized to perform:? (glue:\w+)(?: on resource: (\S+))?/,
    explain: (evidence, [, action = '', resource]) => ({
      cause: `${roleOf(evidence)} may not call ${action}${resource ? ` on ${resource}` : ''}.`,
      fix: 'Allow it that. With the Glue metastore, Spark also needs glue:GetDatabase on the database `default`.',
    }),
  },
  {
    name: 's3a-on-access-point',
    pattern: /Invalid S3 URI/,
    explain: () => ({
      cause:
        'A location is not a valid S3 URI. An access-point alias gives this error when it is addressed with s3a://.',
      fix: 'Write s3:// in place of s3a://, in `vars`, in `inputs` and in the script.',
    }),
  },
  {
    name: 'table-format-on-access-point',
    pattern: /Status Code: 501|HTTP 501|501 Not ?Implemented/i,
    explain: () => ({
      cause: 'S3 answered 501. Delta, Iceberg and Hudi need conditional writes, which an FSx access point lacks.',
      fix: 'Write flat Parquet there, or keep that table in a regular bucket.',
    }),
  },
  {
    name: 'script-not-found',
    pattern: /FileNotFoundException|NoSuchKey|not found|does not exist|can't open file/i,
    explain({ submission: { request }, failure, catalog, trace }: FailureEvidence): Remedy | undefined {
      if (trace?.frame) return undefined;
      const script =
        'sparkSubmit' in request.jobDriver ? request.jobDriver.sparkSubmit.entryPoint : request.jobDriver.hive.query;
      const name = script.slice(script.lastIndexOf('/') + 1);
      if (!failure.split('\n').some((line) => line.includes(name) && this.pattern.test(line))) return undefined;
      const isOnAccessPoint = ALIAS.test(script);
      const isOurs = script.startsWith(catalog.environment.state);
      return {
        cause: `The script ${script} was not found${isOnAccessPoint ? ', as happens to one on an access point' : ''}.`,
        fix: isOurs
          ? 'Runyard uploaded it there. Keep `state` in a regular bucket, with no lifecycle rule that expires code/.'
          : 'Keep it in a regular bucket, or in the repository: a relative `entryPoint` is uploaded for you.',
      };
    },
  },
  {
    name: 'access-point-denied',
    pattern: DENIED,
    explain(evidence: FailureEvidence): Remedy | undefined {
      const alias = ALIAS.exec(evidence.failure)?.[0];
      if (alias === undefined && !evidence.failure.includes(':accesspoint/')) return undefined;
      return {
        cause: `${roleOf(evidence)} may not use the access point${alias ? ` ${alias}` : ''}. An alias means nothing in a policy.`,
        fix: 'Allow it arn:aws:s3:REGION:ACCOUNT:accesspoint/NAME and …/NAME/object/*. The access point needs an internet origin.',
      };
    },
  },
  {
    name: 's3-access-denied',
    pattern: DENIED,
    explain(evidence: FailureEvidence): Remedy | undefined {
      if (!/\bS3|s3[an]?:\/\//.test(evidence.failure)) return undefined;
      const location = /s3[an]?:\/\/[^\s:'",]+/.exec(evidence.failure)?.[0];
      return {
        cause: `S3 refused ${roleOf(evidence)}${location ? ` at ${quote(evidence, location)}` : ''}.`,
        fix: 'It has to read the code and the inputs, and write the outputs and the logs, with their KMS keys. `runyard bootstrap` prints such a role.',
      };
    },
  },
  {
    name: 's3-in-local',
    pattern: /No FileSystem for scheme:? "?s3|org\.apache\.hadoop\.fs\.s3a\.S3AFileSystem not found/,
    explain: (evidence) =>
      isLocal(evidence)
        ? {
            cause: 'The job names an S3 location, and local Spark reads only this machine.',
            fix: 'Put the location in a var, and point that at a sample for `local`.',
            yaml: environmentChange(evidence.catalog, 'vars: { raw: ./sample }'),
          }
        : undefined,
  },
  {
    name: 'packages-unresolved',
    catchesNames: true,
    pattern: /unresolved dependency: ([^#\s]+)#([^;\s]+);([^:\s]+)/,
    explain: (evidence, [, ...coordinates]) => ({
      cause: `${coordinates.join(':')} could not be fetched.${hasNoWayOut(evidence) ? ' Without a VPC a job has no internet.' : ''}`,
      fix: 'Check the coordinates. Or ship the JAR with the job, which needs no network.',
      yaml: sparkChange(
        evidence.job,
        'packages: []',
        `jars: [${JSON.stringify(`${coordinates.slice(1).join('-')}.jar`)}]`,
      ),
    }),
  },
  {
    name: 'no-network',
    pattern: /Connect(?:ion)? timed out|ConnectTimeout|UnknownHostException|Network is unreachable/i,
    explain: (evidence) =>
      hasNoWayOut(evidence)
        ? {
            cause:
              "The job could not connect. Without a VPC it reaches only S3, Glue and a few more of its Region's services.",
            fix: 'Put the application into subnets that have a route to that host.',
            yaml: applicationChange(
              evidence.catalog,
              evidence.application,
              'networkConfiguration:',
              '  subnetIds: [subnet-0123456789abcdef0, subnet-0123456789abcdef1] # yours, in two zones',
              '  securityGroupIds: [sg-0123456789abcdef0]',
            ),
          }
        : undefined,
  },
];

function roleOf({ submission }: FailureEvidence): string {
  return submission.request.executionRoleArn;
}

function hasNoWayOut(evidence: FailureEvidence): boolean {
  const { catalog, application } = evidence;
  return !isLocal(evidence) && !catalog.applications.get(application)?.settings.networkConfiguration?.subnetIds?.length;
}
