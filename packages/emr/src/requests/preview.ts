import {
  type Application,
  type Catalog,
  type CodeFile,
  codeOf,
  type CodeTools,
  declaredFiles,
  isPinned,
  isRunnerSql,
  type Job,
  type JobCode,
  outputLocation,
  type TableName,
} from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { pythonOf } from '../releases.ts';
import { renderApplication } from './application.ts';
import type { ApplicationRequest, JobRunRequest } from './bodies.ts';
import { renderJobRun } from './job-run.ts';

/** Stand-ins for what only a run knows. Each is legal in its field, so a preview passes the checks that a request does. */
export const PLACEHOLDER = {
  applicationId: 'placeholder0application0id',
  attemptId: 'PLACEHOLDER-attempt-id',
  inputAttemptId: 'PLACEHOLDER-input-attempt-id',
  commit: 'PLACEHOLDER-commit',
  clientToken: 'PLACEHOLDER-client-token',
  contentHash: 'PLACEHOLDER-content-hash',
} as const;

export function previewApplication(catalog: Catalog, application: Application): ApplicationRequest {
  return renderApplication(catalog, application, PLACEHOLDER);
}

/** The request of a first attempt, with the real locations of its code. It builds and sends nothing. */
export async function renderOffline(
  catalog: Catalog,
  job: Job,
  runTime: Instant,
  tools: Pick<CodeTools, 'root' | 'pythonFolder'>,
): Promise<JobRunRequest> {
  const code = await codeOf(catalog, job, { ...tools, pythonOf, buildRequirements: notBuilt });
  return previewJobRun(catalog, job, runTime, code);
}

/** The request of a first attempt. Without `code` it reads no file, and knows only of those that the job names. */
export function previewJobRun(catalog: Catalog, job: Job, runTime: Instant, code = unreadCode(job)): JobRunRequest {
  const place = (table: TableName, attemptId: string): string => outputLocation(catalog.environment, table, attemptId);
  const pinned = job.inputs.filter(isPinned);
  return renderJobRun(catalog, job, {
    ...PLACEHOLDER,
    attemptNumber: 1,
    runTime,
    jobId: job.name,
    code,
    inputs: Object.fromEntries(pinned.map(({ name, table }) => [name, [place(table, PLACEHOLDER.inputAttemptId)]])),
    outputs: Object.fromEntries(job.outputs.map(({ name, table }) => [name, place(table, PLACEHOLDER.attemptId)])),
  });
}

function unreadCode({ program }: Job): JobCode {
  const files: Pick<CodeFile, 'role' | 'declared'>[] = declaredFiles(program);
  if (isRunnerSql(program)) files.push({ role: 'sqlRunner', declared: 'sql_runner.py' });
  const key = (declared: string): string => `${PLACEHOLDER.contentHash}/${declared.replace(/^.*\/|#.*$/g, '')}`;
  return { files: files.map((file) => ({ ...file, key: key(file.declared), read: notBuilt })), fingerprint: '' };
}

function notBuilt(): Promise<never> {
  return Promise.reject(new Error('A preview uploads no code'));
}
