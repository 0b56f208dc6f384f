import type { ApplicationSettings } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import type { ApplicationRequest, JobRunRequest } from '@runyard/emr';

/** What runs Spark: EMR Serverless, or `spark-submit`. An adapter paces its own calls and follows every page. */
export interface Engine {
  /** Stored with each submission, such as `emr-serverless`. It never changes. */
  name: string;
  /** How often to ask about open job runs while waiting for them. */
  pollMs: number;
  /** The most job runs that the engine itself can carry, where it has such a limit. */
  maxConcurrentRuns?: number;

  /** Leaves out the terminated ones. */
  listApplications(): Promise<{ id: string; name?: string }[]>;
  /** `undefined` for a terminated one too. */
  getApplication(id: string): Promise<LiveApplication | undefined>;
  createApplication(request: ApplicationRequest): Promise<Reply<{ id: string }>>;
  updateApplication(id: string, patch: Partial<ApplicationSettings>, clientToken: string): Promise<Reply>;
  tagApplication(application: LiveApplication, set: Record<string, string>, remove: string[]): Promise<void>;
  /** These three count an application that is already in the wanted state as done. */
  startApplication(id: string): Promise<Reply>;
  stopApplication(id: string): Promise<Reply>;
  deleteApplication(id: string): Promise<Reply>;

  /** A token that the engine still knows gives the same job run again. A conflict over it is `later`. */
  startRun(request: JobRunRequest): Promise<Reply<{ id: string }>>;
  getRun(run: RunRef): Promise<JobRun | undefined>;
  /** The job runs created since then, in any state. The newest may be missing. */
  listRuns(applicationId: string, createdAfter: Instant): Promise<RunSummary[]>;
  /** The job runs that have not ended, whoever started them. The newest may be missing. */
  listOpenRuns(applicationId: string): Promise<RunSummary[]>;
  /** Only asks. The job run may have ended already, or may still end in `SUCCESS`. */
  cancelRun(run: RunRef, options?: { graceSeconds?: number }): Promise<void>;
  /** A link to the Spark UI, where there is one yet. */
  dashboardUrl(run: RunRef): Promise<string | undefined>;
}

/** `later`: not in this state, or throttled. `rejected`: the request itself is wrong, and nothing happened. */
export type Reply<Result = unknown> =
  ({ kind: 'done' } & Result) | { kind: 'later'; why: string } | { kind: 'rejected'; why: string };

export interface LiveApplication {
  id: string;
  arn: string;
  name?: string;
  /** As the engine spells it, such as `STARTED`. It may be a state that Runyard has never heard of. */
  state: string;
  /** As the engine spells them, with its defaults filled in. */
  settings: Record<string, unknown>;
  tags: Record<string, string>;
}

export interface RunRef {
  applicationId: string;
  id: string;
}

export interface RunSummary extends RunRef {
  name?: string;
  /** Only `SUCCESS`, `FAILED` and `CANCELLED` are final. Any other text means that it is still open. */
  state: string;
}

/** Its logs lie below `<logUri>/applications/<applicationId>/jobs/<id>/`, in the layout of EMR Serverless. */
export interface JobRun extends RunSummary {
  /** As it was submitted. */
  request?: Pick<JobRunRequest, 'jobDriver' | 'configurationOverrides' | 'tags'>;
  stateDetails?: string;
  startedAt?: Instant;
  endedAt?: Instant;
  /** What was billed or, failing that, used. */
  usage?: { vcpuHours: number; memoryGbHours: number; storageGbHours: number };
}

export function isFinal(state: RunSummary['state']): boolean {
  return state === 'SUCCESS' || state === 'FAILED' || state === 'CANCELLED';
}

export function isStopped({ state }: LiveApplication): boolean {
  return state === 'CREATED' || state === 'STOPPED';
}

export function isStarted({ state }: LiveApplication): boolean {
  return state === 'STARTING' || state === 'STARTED';
}
