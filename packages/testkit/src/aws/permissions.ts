import type { StackTemplate, Statement } from '@runyard/aws/bootstrap';
import { ACCOUNT, REGION, textOf, type Call } from './calls.ts';

/** One question that IAM is asked on the way to a call. */
interface Permission {
  action: string;
  resource: string;
  context?: Record<string, string>;
}

const S3_ACTIONS: Record<string, string> = {
  HeadObject: 'GetObject',
  HeadBucket: 'ListBucket',
  ListObjectsV2: 'ListBucket',
  CopyObject: 'PutObject',
  CreateMultipartUpload: 'PutObject',
  UploadPart: 'PutObject',
  CompleteMultipartUpload: 'PutObject',
  ListParts: 'ListMultipartUploadParts',
  ListMultipartUploads: 'ListBucketMultipartUploads',
};

/** The permissions of a call that a role of the template lacks. `tags` are those of the resource that it is about. */
export function missingPermissions(
  template: StackTemplate,
  role: string,
  call: Call,
  tags: Record<string, string>,
): string[] {
  const policies = template.Resources[role]?.Properties.Policies as { PolicyDocument: { Statement: Statement[] } }[];
  const statements = policies.flatMap(({ PolicyDocument }) => PolicyDocument.Statement);
  const tagContext = Object.fromEntries(Object.entries(tags).map(([key, value]) => [`aws:ResourceTag/${key}`, value]));
  const isAllowed = (permission: Permission): boolean => {
    const asked = { ...permission, context: { ...tagContext, ...permission.context } };
    const effects = statements.filter((statement) => applies(statement, asked)).map(({ Effect }) => Effect);
    return effects.includes('Allow') && !effects.includes('Deny');
  };
  return permissionsFor(call)
    .filter((permission) => !isAllowed(permission))
    .map(({ action, resource }) => `${role} may not ${action} on ${resource}`);
}

/** IAM's `StringLike`, which actions and resources follow too. */
export function isLike(text: string, pattern: string): boolean {
  const source = pattern
    .replace(/[^\w*?]/g, '\\$&')
    .replaceAll('*', '.*')
    .replaceAll('?', '.');
  return new RegExp(`^${source}$`, 's').test(text);
}

function applies({ Action, Resource = [], Condition = {} }: Statement, asked: Required<Permission>): boolean {
  if (!Action.some((pattern) => isLike(asked.action, pattern))) return false;
  if (!Resource.some((pattern) => isLike(asked.resource, arnText(pattern)))) return false;
  const { StringEquals = {}, ...others } = Condition;
  if (Object.keys(others).length > 0) throw new Error(`Teach this check the conditions ${Object.keys(others).join()}`);
  return Object.entries(StringEquals).every(([key, value]) => asked.context[key] === value);
}

/** The only parameters in a policy are access points' ARNs. A call by alias is asked about with that placeholder. */
function arnText(value: string | { Ref?: string; 'Fn::Sub'?: string }): string {
  return typeof value === 'string'
    ? value
    : (value['Fn::Sub'] ?? `\${${value.Ref}}`).replace(/\$\{\w+\}/, 'access-point');
}

function permissionsFor(call: Call): Permission[] {
  const { service, action, resource, input } = call;
  const own = { action: `${service}:${action}`, resource };
  const passing = (role: unknown, to: string): Permission[] =>
    typeof role === 'string'
      ? [{ action: 'iam:PassRole', resource: role, context: { 'iam:PassedToService': to } }]
      : [];
  switch (service) {
    case 'sts':
      return [];
    case 's3':
      return s3Permissions(call);
    case 'glue':
      return gluePermissions(call);
    case 'monitoring':
      return [
        { action: `cloudwatch:${action}`, resource, context: { 'cloudwatch:namespace': textOf(input.Namespace) } },
      ];
    case 'scheduler':
      return [own, ...passing((input.Target as { RoleArn?: string } | undefined)?.RoleArn, 'scheduler.amazonaws.com')];
    case 'emr-serverless':
      return [own, ...passing(input.executionRoleArn, 'emr-serverless.amazonaws.com'), ...creationPermissions(call)];
    default:
      return [own];
  }
}

function creationPermissions({ action, input, resource }: Call): Permission[] {
  const [isApplication, isRun] = [action === 'CreateApplication', action === 'StartJobRun'];
  const operator = 'ops.emr-serverless.amazonaws.com';
  const linkedRole = `arn:aws:iam::${ACCOUNT}:role/aws-service-role/${operator}/AWSServiceRoleForAmazonEMRServerless`;
  const tagged = isRun ? `${resource}/jobruns/*` : `arn:aws:emr-serverless:${REGION}:${ACCOUNT}:/*`;
  const interfaces = `arn:aws:ec2:${REGION}:${ACCOUNT}:network-interface/*`;
  const joinsVpc = (input.networkConfiguration as { subnetIds?: string[] } | undefined)?.subnetIds?.length;
  return [
    ...((isApplication || isRun) && input.tags ? [{ action: 'emr-serverless:TagResource', resource: tagged }] : []),
    ...(isApplication ? [{ action: 'iam:CreateServiceLinkedRole', resource: linkedRole }] : []),
    ...(joinsVpc
      ? [{ action: 'ec2:CreateNetworkInterface', resource: interfaces, context: { 'aws:CalledViaLast': operator } }]
      : []),
  ];
}

function s3Permissions({ action, input, status }: Call): Permission[] {
  const isAlias = textOf(input.Bucket).endsWith('-s3alias');
  const bucket = isAlias ? 'access-point' : `arn:aws:s3:::${textOf(input.Bucket)}`;
  const on = (name: string, key: string): Permission => ({
    action: `s3:${name}`,
    resource: key ? `${bucket}${isAlias ? '/object' : ''}/${key}` : bucket,
  });
  if (Array.isArray(input.Keys)) return input.Keys.map((key) => on('DeleteObject', textOf(key)));
  const own = on(S3_ACTIONS[action] ?? action, textOf(input.Key));
  // S3 says that an object is missing only to those who may list the bucket. S3A probes a folder's parents this way.
  if (status === 404 && action === 'HeadObject') return [on('ListBucket', '')];
  if (status === 404 && action === 'GetObject') return [own, on('ListBucket', '')];
  return input.IfMatch ? [own, on('GetObject', textOf(input.Key))] : [own];
}

function gluePermissions({ action, resource }: Call): Permission[] {
  const database = resource.replace(/:table\/([^/]*).*/, ':database/$1');
  const resources = new Set([resource, database, resource.replace(/:(table|database)\/.*/, ':catalog')]);
  const actions = new Set([action, action.replace(/^Batch/, '')]);
  return [...actions].flatMap((name) => [...resources].map((arn) => ({ action: `glue:${name}`, resource: arn })));
}
