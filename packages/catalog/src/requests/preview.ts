import { codeOf, type CodeTools } from '../code/job-code.ts';
import { declaredFiles, isRunnerSql } from '../code/paths.ts';
import { outputLocation } from '../locations.ts';
import type { Application } from '../model/application.ts';
import type { Catalog } from '../model/catalog.ts';
import type { CodeFile, JobCode } from '../model/code.ts';
import type { Job } from '../model/job.ts';
import type { ApplicationRequest, JobRunRequest } from '../model/requests.ts';
import type { Instant } from '../time/instant.ts';
import { renderApplication } from './application.ts';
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
  return previewJobRun(catalog, job, runTime, await codeOf(catalog, job, { ...tools, buildRequirements: notBuilt }));
}

/** The request of a first attempt. Without `code` it reads no file, and knows only of those that the job names. */
export function previewJobRun(catalog: Catalog, job: Job, runTime: Instant, code = unreadCode(job)): JobRunRequest {
  const pinned = job.inputs
    .filter((input) => input.kind === 'catalog')
    .map(({ name, table }): [string, string[]] => [
      name,
      [outputLocation(catalog.environment, table, PLACEHOLDER.inputAttemptId)],
    ]);
  const inputs = Object.fromEntries(pinned);
  return renderJobRun(catalog, job, { ...PLACEHOLDER, attemptNumber: 1, runTime, jobId: job.name, code, inputs });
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
