import type { Application, JobRunState, ListJobRunsRequest, JobRun as SdkJobRun } from '@aws-sdk/client-emr-serverless';
import { type Instant, instantAt } from '@runyard/core';
import type { Engine, JobRun, LiveApplication, Reply, RunRef, RunSummary } from '@runyard/reconciler';
import { attempt, orOn } from '../errors.ts';
import { send, type EmrCall } from './api.ts';
import { replyTo } from './replies.ts';

const NOT_FOUND = ['ResourceNotFoundException'];
const OPEN_STATES: JobRunState[] = ['SUBMITTED', 'QUEUED', 'PENDING', 'SCHEDULED', 'RUNNING', 'CANCELLING'];

/** The states in which each of these calls has nothing left to do. A deleted application counts as `TERMINATED`. */
const SETTLED_IN = {
  StartApplication: ['STARTING', 'STARTED'],
  StopApplication: ['CREATED', 'STOPPING', 'STOPPED', 'TERMINATED'],
  DeleteApplication: ['TERMINATED'],
};

/** The `Engine` on EMR Serverless. It holds no client and no timer, so it runs on a model of the service too. */
export function createEngine(call: EmrCall, { pollMs = 2_000 } = {}): Engine {
  async function getApplication(applicationId: string): Promise<LiveApplication | undefined> {
    const reply = await attempt(`read the application ${applicationId}`, () =>
      send(call, 'GetApplication', { applicationId }).catch(orOn(NOT_FOUND, undefined)),
    );
    const application = reply?.application;
    return application && application.state !== 'TERMINATED' ? liveApplication(application) : undefined;
  }

  async function move(action: keyof typeof SETTLED_IN, verb: string, applicationId: string): Promise<Reply> {
    const reply = await replyTo(`${verb} the application ${applicationId}`, async () => {
      await send(call, action, { applicationId });
      return {};
    });
    if (reply.kind === 'done') return reply;
    const state = (await getApplication(applicationId))?.state ?? 'TERMINATED';
    if (SETTLED_IN[action].includes(state)) return { kind: 'done' };
    // The request holds only an id, so it is the application's state or its open runs that stand in the way.
    return state === 'TERMINATED' ? reply : { kind: 'later', why: reply.why };
  }

  async function listRuns(filter: ListJobRunsRequest & { applicationId: string }): Promise<RunSummary[]> {
    const { applicationId } = filter;
    const runs = new Map<string, RunSummary>();
    let nextToken: string | undefined;
    do {
      const page = await attempt(`list the job runs of the application ${applicationId}`, () =>
        send(call, 'ListJobRuns', { ...filter, maxResults: 50, nextToken }).catch(orOn(NOT_FOUND, undefined)),
      );
      // Pages come grouped by state, so a run that moves on between two of them is listed twice.
      for (const { id = '', name, state = '' } of page?.jobRuns ?? []) runs.set(id, { applicationId, id, name, state });
      nextToken = page?.nextToken;
    } while (nextToken);
    return [...runs.values()];
  }

  async function getRun({ applicationId, id }: RunRef): Promise<JobRun | undefined> {
    const reply = await attempt(`read the job run ${id}`, () =>
      send(call, 'GetJobRun', { applicationId, jobRunId: id }).catch(orOn(NOT_FOUND, undefined)),
    );
    return reply?.jobRun && jobRun({ applicationId, id }, reply.jobRun);
  }

  return {
    name: 'emr-serverless',
    pollMs,
    getApplication,
    getRun,

    async listApplications() {
      const applications: { id: string; name?: string }[] = [];
      let nextToken: string | undefined;
      do {
        const page = await attempt('list the EMR Serverless applications', () =>
          send(call, 'ListApplications', { maxResults: 50, nextToken }),
        );
        for (const { id = '', name, state } of page.applications ?? []) {
          if (state !== 'TERMINATED') applications.push({ id, name });
        }
        nextToken = page.nextToken;
      } while (nextToken);
      return applications;
    },

    createApplication: (request) =>
      replyTo(`create the application ${request.name}`, async () => {
        const { applicationId = '' } = await send(call, 'CreateApplication', request as never);
        return { id: applicationId };
      }),

    updateApplication: (applicationId, patch, clientToken) =>
      replyTo(`update the application ${applicationId}`, async () => {
        await send(call, 'UpdateApplication', { ...patch, applicationId, clientToken });
        return {};
      }),

    tagApplication: ({ id, arn: resourceArn }, tags, tagKeys) =>
      attempt(`tag the application ${id}`, async () => {
        // Removing comes first, to stay within the 50 tags that a resource may have.
        if (tagKeys.length > 0) await send(call, 'UntagResource', { resourceArn, tagKeys });
        if (Object.keys(tags).length > 0) await send(call, 'TagResource', { resourceArn, tags });
      }),

    startApplication: (id) => move('StartApplication', 'start', id),
    stopApplication: (id) => move('StopApplication', 'stop', id),
    deleteApplication: (id) => move('DeleteApplication', 'delete', id),

    startRun: (request) =>
      replyTo(`start the job run ${request.name}`, async () => {
        const { jobRunId = '' } = await send(call, 'StartJobRun', request);
        return { id: jobRunId };
      }),

    listRuns: (applicationId, createdAfter) => listRuns({ applicationId, createdAtAfter: new Date(createdAfter) }),
    listOpenRuns: (applicationId) => listRuns({ applicationId, states: OPEN_STATES }),

    cancelRun: ({ applicationId, id: jobRunId }, { graceSeconds } = {}) =>
      attempt(`cancel the job run ${jobRunId}`, async () => {
        const isTaken = (shutdownGracePeriodInSeconds?: number): Promise<boolean> =>
          send(call, 'CancelJobRun', { applicationId, jobRunId, shutdownGracePeriodInSeconds }).then(
            () => true,
            orOn([...NOT_FOUND, 'ValidationException', 'ConflictException'], false),
          );
        // Releases before 7.9 have no grace period. Any other refusal means that the run has ended.
        if (!(await isTaken(graceSeconds)) && graceSeconds !== undefined) await isTaken();
      }),

    // A link is a nicety: there is none before the run has started, and no failure to get one matters.
    dashboardUrl: ({ applicationId, id }) =>
      send(call, 'GetDashboardForJobRun', { applicationId, jobRunId: id }).then(
        ({ url }) => url,
        () => undefined,
      ),
  };
}

function liveApplication(application: Application): LiveApplication {
  const { applicationId = '', arn = '', name, state = '', tags = {}, ...rest } = application;
  const { stateDetails: _details, createdAt: _created, updatedAt: _updated, ...settings } = rest;
  return { id: applicationId, arn, name, state, tags, settings };
}

function jobRun(ref: RunRef, run: SdkJobRun): JobRun {
  const used = run.billedResourceUtilization ?? run.totalResourceUtilization;
  return {
    ...ref,
    name: run.name,
    state: run.state ?? '',
    request:
      run.jobDriver &&
      ({
        jobDriver: run.jobDriver,
        configurationOverrides: run.configurationOverrides,
        tags: run.tags ?? {},
      } as JobRun['request']),
    stateDetails: run.stateDetails || undefined,
    startedAt: instantOf(run.startedAt),
    endedAt: instantOf(run.endedAt),
    usage: used && {
      vcpuHours: used.vCPUHour ?? 0,
      memoryGbHours: used.memoryGBHour ?? 0,
      storageGbHours: used.storageGBHour ?? 0,
    },
  };
}

/** The SDK gives dates, where the API itself gives seconds. */
function instantOf(time: Date | number | undefined): Instant | undefined {
  return typeof time === 'number' ? instantAt(Math.round(time * 1000)) : time?.toISOString();
}
