import { number } from './field-limits.ts';
import { invalid } from './service-error.ts';
import type { EmrApplication, EmrRun } from './state.ts';

// The shapes on the wire. Summaries say `id` where details say `applicationId` or `jobRunId`, and hold far less.

export function applicationSummary(application: EmrApplication): object {
  const { id, name, arn, state, settings } = application;
  const { releaseLabel, type, architecture } = settings;
  return { id, name, arn, state, releaseLabel, type, architecture, ...times(application) };
}

export function applicationDetails(application: EmrApplication): object {
  const { id, name, arn, state, settings, tags } = application;
  return { applicationId: id, name, arn, state, stateDetails: '', ...settings, tags, ...times(application) };
}

export function runSummary(run: EmrRun): object {
  return { id: run.id, type: run.application.settings.type, ...runBasics(run) };
}

export function runDetails(run: EmrRun): object {
  const { jobDriver, configurationOverrides, executionIamPolicy, retryPolicy, executionTimeoutMinutes } = run.request;
  return {
    jobRunId: run.id,
    ...runBasics(run),
    ...{ jobDriver, configurationOverrides, executionIamPolicy, retryPolicy, tags: run.tags },
    executionTimeoutMinutes: executionTimeoutMinutes ?? (run.request.mode === 'STREAMING' ? 0 : 720),
    ...(run.startedAt !== undefined && { startedAt: run.startedAt / 1000 }),
    ...(run.endedAt !== undefined && { endedAt: run.endedAt / 1000 }),
    ...(run.startedAt !== undefined && run.endedAt !== undefined && usage((run.endedAt - run.startedAt) / 1000)),
  };
}

export interface Paging {
  nextToken?: string;
  maxResults?: number;
}

/** A token names the item that comes next, so that a list may grow between two pages. */
export function pageOf<Item extends { id: string }>(
  all: Item[],
  isListed: (item: Item) => boolean,
  { nextToken, maxResults = 50 }: Paging,
  pageSize: number,
): { items: Item[]; nextToken?: string } {
  number('maxResults', maxResults, 1, 50);
  const start = nextToken === undefined ? 0 : all.findIndex(({ id }) => id === nextToken);
  if (start < 0) throw invalid('Invalid pagination token.');
  const listed = all.slice(start).filter(isListed);
  const size = Math.min(maxResults, pageSize);
  return { items: listed.slice(0, size), nextToken: listed[size]?.id };
}

function runBasics(run: EmrRun): object {
  const { applicationId, arn, state, stateDetails, request } = run;
  return {
    ...{ applicationId, arn, state, stateDetails, name: request.name, mode: request.mode ?? 'BATCH', attempt: 1 },
    createdBy: request.executionRoleArn,
    executionRole: request.executionRoleArn,
    releaseLabel: run.application.settings.releaseLabel,
    ...times(run),
  };
}

/** Every run counts as one worker of the default size. */
function usage(seconds: number): object {
  const [used, billed] = [seconds / 3600, Math.max(seconds, 60) / 3600];
  return {
    totalExecutionDurationSeconds: Math.round(seconds),
    totalResourceUtilization: { vCPUHour: 4 * used, memoryGBHour: 16 * used, storageGBHour: 20 * used },
    billedResourceUtilization: { vCPUHour: 4 * billed, memoryGBHour: 16 * billed, storageGBHour: 0 },
  };
}

function times({ createdAt, since }: { createdAt: number; since: number }): object {
  return { createdAt: createdAt / 1000, updatedAt: since / 1000 };
}
