import { devNull } from 'node:os';
import type { Glue } from '@aws-sdk/client-glue';
import type { S3 } from '@aws-sdk/client-s3';
import type { Scheduler } from '@aws-sdk/client-scheduler';
import type { StackTemplate } from '@runyard/aws/bootstrap';
import type { AwsEnvironment } from '@runyard/catalog';
import { aCatalog } from '../builders/catalog.ts';
import { EmrModel, type EmrOptions } from '../emr/model.ts';
import type { EmrRun } from '../emr/state.ts';
import { PolicyAudit } from './audit.ts';
import { ACCOUNT, REGION, type Call } from './calls.ts';
import { startFront, type Fault, type Hook } from './front.ts';
import { jsonResponse } from './http.ts';
import { strictMoto } from './moto-rules.ts';
import { startMoto } from './moto.ts';
import { scripted, type Script } from './scripted.ts';

/** Whose credentials a process gets. Calls as `admin` are the test's own: they are neither recorded nor hooked. */
export type Role = 'deploy' | 'plan' | 'job' | 'admin';

export interface TestAws {
  endpoint: string;
  /** An environment named `prod`, whose buckets exist. */
  environment: AwsEnvironment;
  /** The same, as the inline YAML of an entry under `environments`. */
  environmentYaml: string;
  /** A bucket for outside inputs, which jobs may read. */
  inputs: string;
  /** Variables that point a process here, and away from the user's own AWS settings. */
  env: Record<string, string>;
  envFor(role: Role): Record<string, string>;

  readonly emr: EmrModel;
  s3: S3;
  glue: Glue;
  scheduler: Scheduler;
  write(location: string, body: Uint8Array | string): Promise<void>;
  /** Has each job run write some files and end as told. For anything else, set `emr.executor`. */
  script(scriptFor: (run: EmrRun) => Script | Promise<Script>): void;

  calls: Call[];
  /** These two return a function that removes the hook. */
  before(hook: Hook): () => void;
  after(hook: Hook): () => void;
  /** Refuses the next calls of an action. */
  fail(action: string, fault: Fault, times?: number): void;
  /** Carries out the next calls of an action and drops their replies. */
  loseReply(action: string, times?: number): void;

  /**
   * Every call of Runyard's, or of a job's, is held against the `bootstrap` policies for `environment`, and `reset`
   * and `stop` throw if one would have been denied. This puts a catalog's own template in their place.
   */
  usePolicies(template: StackTemplate): void;
  /** For a test that expects some. */
  takeDenials(): string[];

  /** Back to an empty account with its buckets, and no hooks or calls. Far quicker than a new start. */
  reset(): Promise<void>;
  stop(): Promise<void>;
}

export interface AwsOptions extends Omit<EmrOptions, 'account' | 'region'> {
  /** The most objects or partitions in one reply of S3 or Glue, so that a test meets a second page before 1,000. */
  itemsAReply?: number;
}

const BUCKETS = { state: 'test-state', warehouse: 'test-lake', inputs: 'test-raw' };

/** An AWS account on one loopback address: the EMR Serverless model, and moto for the rest. */
export async function startAws({ itemsAReply = 1000, ...options }: AwsOptions = {}): Promise<TestAws> {
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  // Loaded here, so that tests without AWS do not pay for the SDK.
  const [moto, { S3 }, { Glue }, { Scheduler }] = await Promise.all([
    startMoto(itemsAReply),
    import('@aws-sdk/client-s3'),
    import('@aws-sdk/client-glue'),
    import('@aws-sdk/client-scheduler'),
  ]);
  let emr = new EmrModel(options);
  const environment = testEnvironment();
  const inputs = `s3://${BUCKETS.inputs}/`;
  let audit = new PolicyAudit(environment, inputs);
  const serveByMoto = strictMoto(moto.forward, itemsAReply);
  const front = await startFront(
    async (call, request) => {
      if (call.service === 'emr-serverless') {
        audit.examine(call, emr.applications.find(({ arn }) => arn === call.resource)?.tags);
        return jsonResponse(emr.call(call.action, call.input));
      }
      const response = await serveByMoto(call, request);
      audit.examine({ ...call, status: response.status });
      return response;
    },
    (call) => call.accessKeyId !== 'admin',
  );
  const ticker = setInterval(() => {
    emr.advance();
  }, 25).unref();

  const { endpoint } = front;
  const config = { endpoint, region: REGION, credentials: { accessKeyId: 'admin', secretAccessKey: 'test' } };
  const s3 = new S3({ ...config, forcePathStyle: true });
  const createBuckets = async (): Promise<void> => {
    for (const Bucket of Object.values(BUCKETS)) await s3.createBucket({ Bucket });
  };
  const write = async (location: string, Body: Uint8Array | string): Promise<void> => {
    const [, Bucket, Key] = /^s3:\/\/([^/]+)\/(.+)$/s.exec(location) ?? [];
    await s3.putObject({ Bucket, Key, Body, ContentLength: Buffer.byteLength(Body) });
  };
  await createBuckets();

  const { account, region, state, warehouse, executionRole } = environment;
  return {
    ...{ endpoint, environment, inputs, s3, write, calls: front.calls },
    environmentYaml: JSON.stringify({ account, region, state, warehouse, executionRole }),
    env: variables(endpoint, 'deploy'),
    envFor: (role) => variables(endpoint, role),
    get emr() {
      return emr;
    },
    glue: new Glue(config),
    scheduler: new Scheduler(config),
    script(scriptFor) {
      emr.executor = scripted(scriptFor, write);
    },
    before: (hook) => add(front.before, hook),
    after: (hook) => add(front.after, hook),
    fail: (action, fault, times = 1) => void front.before.add(faultOn(action, fault, times)),
    loseReply: (action, times = 1) => void front.after.add(faultOn(action, 'drop', times)),
    usePolicies(template) {
      audit.template = template;
    },
    takeDenials: () => audit.takeDenials(),
    async reset() {
      const last = audit;
      audit = new PolicyAudit(environment, inputs);
      front.before.clear();
      front.after.clear();
      front.calls.length = 0;
      emr = new EmrModel(options);
      await moto.reset();
      await createBuckets();
      last.assertNoDenials();
    },
    async stop() {
      clearInterval(ticker);
      await front.close();
      await moto.stop();
      audit.assertNoDenials();
    },
  };
}

function testEnvironment(): AwsEnvironment {
  const environment = {
    account: ACCOUNT,
    region: REGION,
    state: `s3://${BUCKETS.state}/prod/`,
    warehouse: `s3://${BUCKETS.warehouse}/warehouse/`,
    executionRole: `arn:aws:iam::${ACCOUNT}:role/test-jobs`,
  };
  return aCatalog({ environment, jobs: [] }).environment as AwsEnvironment;
}

function variables(endpoint: string, role: Role): Record<string, string> {
  return {
    AWS_ENDPOINT_URL: endpoint,
    AWS_ACCESS_KEY_ID: role,
    AWS_SECRET_ACCESS_KEY: 'test',
    AWS_SESSION_TOKEN: '',
    AWS_PROFILE: '',
    AWS_REGION: REGION,
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONTAINER_CREDENTIALS_FULL_URI: '',
    AWS_CONTAINER_CREDENTIALS_RELATIVE_URI: '',
    AWS_WEB_IDENTITY_TOKEN_FILE: '',
    AWS_IGNORE_CONFIGURED_ENDPOINT_URLS: 'false',
  };
}

function add(hooks: Set<Hook>, hook: Hook): () => void {
  hooks.add(hook);
  return () => void hooks.delete(hook);
}

function faultOn(action: string, fault: Fault, times: number): Hook {
  let left = times;
  return (call) => (call.action === action && left-- > 0 ? fault : undefined);
}
