import { jsonOf, type Request } from './http.ts';

export const ACCOUNT = '123456789012';
export const REGION = 'us-east-1';

/** One request to AWS, as the test server understood it. */
export interface Call {
  /** `s3`, `glue`, `sts`, `iam`, `scheduler`, `monitoring` (CloudWatch) or `emr-serverless`. */
  service: string;
  /** The API's name for it, such as `StartJobRun`. */
  action: string;
  /** An ARN, or `*`. */
  resource: string;
  writes: boolean;
  /** The members of the request. For S3: `Bucket`, `Key`, `Keys`, `Prefix`, `IfMatch` and `IfNoneMatch`. */
  input: Record<string, unknown>;
  accessKeyId: string;
  userAgent: string;
  /** Left out until it has been answered. */
  status?: number;
}

type Parsed = Pick<Call, 'action' | 'resource' | 'input'>;

const EMR_ROUTES = {
  'POST /applications': 'CreateApplication',
  'GET /applications': 'ListApplications',
  'GET /applications/:applicationId': 'GetApplication',
  'PATCH /applications/:applicationId': 'UpdateApplication',
  'DELETE /applications/:applicationId': 'DeleteApplication',
  'POST /applications/:applicationId/start': 'StartApplication',
  'POST /applications/:applicationId/stop': 'StopApplication',
  'POST /applications/:applicationId/jobruns': 'StartJobRun',
  'GET /applications/:applicationId/jobruns': 'ListJobRuns',
  'GET /applications/:applicationId/jobruns/:jobRunId': 'GetJobRun',
  'DELETE /applications/:applicationId/jobruns/:jobRunId': 'CancelJobRun',
  'GET /applications/:applicationId/jobruns/:jobRunId/dashboard': 'GetDashboardForJobRun',
  'GET /tags/:resourceArn': 'ListTagsForResource',
  'POST /tags/:resourceArn': 'TagResource',
  'DELETE /tags/:resourceArn': 'UntagResource',
};

const SCHEDULER_ROUTES = {
  'GET /schedules': 'ListSchedules',
  'GET /schedules/:Name': 'GetSchedule',
  'POST /schedules/:Name': 'CreateSchedule',
  'PUT /schedules/:Name': 'UpdateSchedule',
  'DELETE /schedules/:Name': 'DeleteSchedule',
  'GET /schedule-groups/:GroupName': 'GetScheduleGroup',
  'POST /schedule-groups/:GroupName': 'CreateScheduleGroup',
  'DELETE /schedule-groups/:GroupName': 'DeleteScheduleGroup',
};

export function parseCall(request: Request): Call {
  const scope = /Credential=([^,]+)/.exec(request.headers.authorization ?? '')?.[1] ?? '';
  const [accessKeyId = '', , , service = 's3'] = scope.split('/');
  const parse =
    {
      'emr-serverless': emrCall,
      scheduler: schedulerCall,
      glue: glueCall,
      monitoring: jsonCall,
      sts: queryCall,
      iam: queryCall,
    }[service] ?? s3Call;
  const parsed = parse(request);
  const writes = !/^(Get|List|Head|BatchGet)/.test(parsed.action);
  return { service, ...parsed, writes, accessKeyId, userAgent: request.headers['user-agent'] ?? '' };
}

function emrCall(request: Request): Parsed {
  const { action, path, query } = route(EMR_ROUTES, request);
  const input: Record<string, unknown> = { ...jsonOf(request), ...path };
  for (const [name, value] of query) {
    if (name === 'states' || name === 'tagKeys') input[name] = query.getAll(name);
    else if (name.startsWith('createdAt')) input[name] = Date.parse(value) / 1000;
    else input[name] = name === 'maxResults' || name.endsWith('Seconds') ? Number(value) : value;
  }
  const run = path.jobRunId ? `/jobruns/${path.jobRunId}` : '';
  const application = path.applicationId && arn('emr-serverless', `/applications/${path.applicationId}${run}`);
  return { action, input, resource: path.resourceArn ?? application ?? '*' };
}

function schedulerCall(request: Request): Parsed {
  const { action, path, query } = route(SCHEDULER_ROUTES, request);
  const body = jsonOf(request);
  const group = path.GroupName ?? query.get('groupName') ?? query.get('ScheduleGroup') ?? textOf(body.GroupName);
  const GroupName = group || 'default';
  const name = path.Name ? `schedule/${GroupName}/${path.Name}` : `schedule-group/${GroupName}`;
  return {
    action,
    input: { ...body, ...path, GroupName },
    resource: action === 'ListSchedules' ? '*' : arn('scheduler', name),
  };
}

function jsonCall(request: Request): Parsed {
  const action = textOf(request.headers['x-amz-target']).replace(/^.*\./, '');
  return { action, input: jsonOf(request), resource: '*' };
}

function glueCall(request: Request): Parsed {
  const { action, input } = jsonCall(request);
  const own = textOf(input.Name ?? ((input.TableInput ?? input.DatabaseInput) as { Name?: string } | undefined)?.Name);
  const table = `table/${textOf(input.DatabaseName)}/${textOf(input.TableName) || own || '*'}`;
  return { action, input, resource: arn('glue', action.includes('Database') ? `database/${own || '*'}` : table) };
}

function queryCall(request: Request): Parsed {
  const input = Object.fromEntries(new URLSearchParams(request.body.toString()));
  const resource = input.RoleName ? `arn:aws:iam::${ACCOUNT}:role/${input.RoleName}` : '*';
  return { action: input.Action ?? 'Unknown', input, resource };
}

function s3Call(request: Request): Parsed {
  const { path, query } = split(request);
  const [, Bucket = '', ...rest] = decodeURIComponent(path).split('/');
  const Key = rest.join('/');
  const action = s3Action(request, query, Key !== '');
  const { 'if-match': IfMatch, 'if-none-match': IfNoneMatch } = request.headers;
  const deleted = action === 'DeleteObjects' ? [...request.body.toString().matchAll(/<Key>(.*?)<\/Key>/gs)] : undefined;
  return {
    action,
    input: { Bucket, Key, Keys: deleted?.map(([, key]) => key), Prefix: query.get('prefix'), IfMatch, IfNoneMatch },
    resource: `arn:aws:s3:::${Bucket}${Key && `/${Key}`}`,
  };
}

function s3Action({ method, headers }: Request, query: URLSearchParams, hasKey: boolean): string {
  if (query.has('uploads')) return method === 'GET' ? 'ListMultipartUploads' : 'CreateMultipartUpload';
  if (query.has('location')) return 'GetBucketLocation';
  const put = headers['x-amz-copy-source'] ? 'CopyObject' : 'PutObject';
  const byMethod: Record<string, string> = query.has('uploadId')
    ? { GET: 'ListParts', PUT: 'UploadPart', POST: 'CompleteMultipartUpload', DELETE: 'AbortMultipartUpload' }
    : hasKey
      ? { GET: 'GetObject', HEAD: 'HeadObject', PUT: put, DELETE: 'DeleteObject' }
      : {
          GET: 'ListObjectsV2',
          HEAD: 'HeadBucket',
          PUT: 'CreateBucket',
          POST: 'DeleteObjects',
          DELETE: 'DeleteBucket',
        };
  return byMethod[method] ?? 'Unknown';
}

function route(
  routes: Record<string, string>,
  request: Request,
): { action: string; path: Record<string, string | undefined>; query: URLSearchParams } {
  const { path, query } = split(request);
  for (const [template, action] of Object.entries(routes)) {
    const match = new RegExp(`^${template.replace(/:(\w+)/g, '(?<$1>[^/]+)')}$`).exec(`${request.method} ${path}`);
    if (!match) continue;
    const members = Object.entries(match.groups ?? {}).map(([name, text]) => [name, decodeURIComponent(text)] as const);
    return { action, path: Object.fromEntries(members), query };
  }
  return { action: `${request.method} ${path}`, path: {}, query };
}

/** Not by `URL`, which would resolve the dots in an S3 key. */
function split({ target }: Request): { path: string; query: URLSearchParams } {
  const [path = '', query] = target.split('?');
  return { path, query: new URLSearchParams(query) };
}

function arn(service: string, resource: string): string {
  return `arn:aws:${service}:${REGION}:${ACCOUNT}:${resource}`;
}

export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : '';
}
