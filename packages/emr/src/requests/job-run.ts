import { type Catalog, type Environment, type Job, MARK } from '@runyard/catalog';
import { MINUTE_MS } from '@runyard/core';
import { AttemptScope, type RunFacts } from './attempt-scope.ts';
import type { JobRunRequest } from './bodies.ts';
import { renderHiveDriver } from './hive-driver.ts';
import { renderOverrides } from './overrides.ts';
import { renderSparkDriver } from './spark-driver.ts';
import { renderTags } from './tags.ts';

/** The local engine assumes no role, but takes the same request. */
const LOCAL_ROLE = 'arn:aws:iam::000000000000:role/local';
/** Leaves room within the service's 256 characters for the attempt's id and an inspection's suffix. */
const MAX_JOB_NAME_LENGTH = 180;
/** The service may refuse a shorter timeout. The reconciler holds a job to its own. */
export const MIN_TIMEOUT_MINUTES = 5;

/** The `StartJobRun` request of one attempt. It holds what the definition says, Runyard's marks and a place for logs. */
export function renderJobRun(catalog: Catalog, job: Job, facts: RunFacts): JobRunRequest {
  const { environment } = catalog;
  const run = new AttemptScope(catalog, job, facts);
  const { program, timeoutMs, retryPolicy, executionIamPolicy } = job;
  const { jobDriver, awkward } =
    program.kind === 'hive' ? renderHiveDriver(run, program) : renderSparkDriver(run, program);
  const streaming = job.mode === 'streaming';
  return {
    applicationId: facts.applicationId,
    clientToken: facts.attemptId,
    name: `${job.name.slice(0, MAX_JOB_NAME_LENGTH)}-${facts.attemptId}`,
    executionRoleArn: job.executionRole ?? (environment.kind === 'aws' ? environment.executionRole : LOCAL_ROLE),
    ...(executionIamPolicy && { executionIamPolicy }),
    jobDriver,
    configurationOverrides: renderOverrides(run, awkward),
    ...(streaming && { mode: 'STREAMING' }),
    ...(timeoutMs !== undefined && !streaming && { executionTimeoutMinutes: timeoutMinutes(environment, timeoutMs) }),
    // A retry by the service would write into the same location again (P2).
    ...(retryPolicy && job.outputs.length === 0 && { retryPolicy }),
    tags: renderTags(catalog, run.expandValues(job.tags), {
      [MARK.job]: job.name,
      [MARK.attempt]: facts.attemptId,
      [MARK.runTime]: facts.runTime,
      [MARK.commit]: facts.commit,
    }),
  };
}

function timeoutMinutes(environment: Environment, timeoutMs: number): number {
  const minutes = Math.ceil(timeoutMs / MINUTE_MS);
  return minutes === 0 || environment.kind === 'local' ? minutes : Math.max(MIN_TIMEOUT_MINUTES, minutes);
}
