import { isDeepStrictEqual } from 'node:util';
import type { JobRunRequest } from '@runyard/emr';
import * as limits from './field-limits.ts';
import { LifeCycle } from './life-cycle.ts';
import { RateQuotas } from './quotas.ts';
import { applicationDetails, applicationSummary, pageOf, runDetails, runSummary, type Paging } from './replies.ts';
import { invalid, notFound, ServiceError } from './service-error.ts';
import { createdSettings, updatedSettings } from './settings.ts';
import type { EmrApplication, EmrRun, EmrSettings, Executor, Outcome, Timings } from './state.ts';

export interface EmrOptions {
  now?: () => number;
  account?: string;
  region?: string;
  /** By default every job run succeeds at once and writes nothing. */
  executor?: Executor;
  /** By default no state lasts. */
  timings?: Partial<Timings>;
  /** AWS documents none. By default a token is kept for ever. */
  tokenLifetimeMs?: number;
  /** How long a new job run is missing from listings. */
  listingLagMs?: number;
  pageSize?: number;
  /** Off by default. */
  rateLimits?: boolean;
}

interface RunInput {
  applicationId: string;
  jobRunId: string;
}

type NewApplication = EmrSettings & { name?: string; clientToken: string; tags?: Record<string, string> };
type Update = Partial<EmrSettings> & { applicationId: string; clientToken: string };
type RunFilter = Paging & { applicationId: string; states?: string[]; createdAtAfter?: number | Date };

/** EMR Serverless in memory. It has no timers and no randomness, so it runs as well on a simulated clock. */
export class EmrModel {
  /** Oldest first, the terminated ones too. */
  readonly applications: EmrApplication[] = [];
  readonly runs: EmrRun[] = [];
  // A test may change these at any time.
  executor: Executor;
  timings: Timings;
  tokenLifetimeMs: number;
  listingLagMs: number;
  pageSize: number;
  rateLimits: boolean;

  readonly now: () => number;
  readonly #arnPrefix: string;
  readonly #lifeCycle = new LifeCycle(this);
  readonly #quotas = new RateQuotas();
  readonly #runsById = new Map<string, EmrRun>();
  readonly #tokens = new Map<string, { input: object; output: object; at: number }>();

  constructor(options: EmrOptions = {}) {
    this.now = options.now ?? Date.now;
    this.#arnPrefix = `arn:aws:emr-serverless:${options.region ?? 'us-east-1'}:${options.account ?? '123456789012'}:`;
    this.executor = options.executor ?? succeed;
    this.timings = { createMs: 0, startMs: 0, stopMs: 0, launchMs: 0, cancelMs: 0, ...options.timings };
    this.tokenLifetimeMs = options.tokenLifetimeMs ?? Infinity;
    this.listingLagMs = options.listingLagMs ?? 0;
    this.pageSize = options.pageSize ?? 50;
    this.rateLimits = options.rateLimits ?? false;
  }

  /** Takes and gives the API's shapes, with times in seconds since the epoch. Throws a `ServiceError`. */
  call(action: string, input: object): object {
    const handle = this.#actions[action];
    if (!handle) throw new ServiceError('UnknownOperationException', 404, `The test server has no ${action}.`);
    if (this.rateLimits) this.#quotas.take(action, this.now());
    this.advance();
    return structuredClone(handle(structuredClone(input) as never));
  }

  /** Catches up with the clock. */
  advance(): void {
    for (const application of this.applications) this.#lifeCycle.advance(application);
  }

  /** Ends a job run that its executor left open. */
  finish(run: EmrRun, outcome: Outcome): void {
    this.#lifeCycle.finish(run, outcome);
  }

  forgetTokens(): void {
    this.#tokens.clear();
  }

  readonly #actions: Record<string, (input: never) => object> = {
    CreateApplication: (input: NewApplication) => this.#once('create', input, () => this.#create(input)),
    UpdateApplication: (input: Update) => this.#once('update', input, () => this.#update(input)),
    GetApplication: (input: Update) => ({ application: applicationDetails(this.#application(input)) }),
    ListApplications: (input: Paging & { states?: string[] }) => {
      const isListed = ({ state }: EmrApplication): boolean => input.states?.includes(state) ?? true;
      const { items, nextToken } = pageOf(this.applications, isListed, input, this.pageSize);
      return { applications: items.map(applicationSummary), nextToken };
    },
    StartApplication: (input: Update) => this.#move(this.#application(input), ['CREATED', 'STOPPED'], 'STARTING'),
    StopApplication: (input: Update) => this.#stop(this.#application(input)),
    DeleteApplication: (input: Update) => this.#move(this.#application(input), ['CREATED', 'STOPPED'], 'TERMINATED'),

    StartJobRun: (input: JobRunRequest) => this.#once('run', input, () => this.#startRun(input)),
    GetJobRun: (input: RunInput) => ({ jobRun: runDetails(this.#run(input)) }),
    ListJobRuns: (input: RunFilter) => this.#listRuns(input),
    CancelJobRun: (input: RunInput & { shutdownGracePeriodInSeconds?: number }) => {
      const run = this.#run(input);
      limits.checkGracePeriod(input.shutdownGracePeriodInSeconds, run.application);
      if (run.endedAt !== undefined) throw invalid(`Job run ${run.id} is not in a cancellable state: ${run.state}`);
      this.#lifeCycle.cancel(run, 'Job run cancelled by the user.', input.shutdownGracePeriodInSeconds);
      return { applicationId: run.applicationId, jobRunId: run.id };
    },
    GetDashboardForJobRun: (input: RunInput) => {
      const { id, state, startedAt } = this.#run(input);
      if (startedAt === undefined) throw invalid(`Dashboard cannot be served for job in ${state} state`);
      return { url: `https://j-${id}.dashboard.emr-serverless.invalid/?authToken=test` };
    },

    ListTagsForResource: (input: { resourceArn: string }) => ({ tags: this.#tagged(input).tags }),
    TagResource: (input: { resourceArn: string; tags: Record<string, string> }) => {
      const resource = this.#tagged(input);
      const tags = { ...resource.tags, ...input.tags };
      limits.checkTags(tags);
      resource.tags = tags;
      return {};
    },
    UntagResource: ({ tagKeys = [], ...input }: { resourceArn: string; tagKeys?: string[] }) => {
      limits.number('tagKeys', tagKeys.length, 1, 200);
      const resource = this.#tagged(input);
      resource.tags = Object.fromEntries(Object.entries(resource.tags).filter(([key]) => !tagKeys.includes(key)));
      return {};
    },
  };

  #once(kind: string, input: { clientToken: string }, act: () => object): object {
    limits.checkToken(input.clientToken);
    const key = `${kind} ${input.clientToken}`;
    const known = this.#tokens.get(key);
    if (known && this.now() - known.at < this.tokenLifetimeMs) {
      if (isDeepStrictEqual(known.input, input)) return known.output;
      throw new ServiceError('ConflictException', 409, 'The client token was already used for another request.');
    }
    const output = act();
    this.#tokens.set(key, { input, output, at: this.now() });
    return output;
  }

  #create({ name, clientToken: _token, tags = {}, ...settings }: NewApplication): object {
    limits.checkNewApplication(name, settings);
    limits.checkSettings(settings);
    limits.checkTags(tags);
    const id = `00fa${String(this.applications.length + 1).padStart(12, '0')}`;
    const arn = `${this.#arnPrefix}/applications/${id}`;
    const now = this.now();
    this.applications.push({
      ...{ id, arn, name, tags, createdAt: now, since: now, lastBusyAt: now },
      state: 'CREATING',
      settings: createdSettings(settings),
      openRuns: new Set(),
    });
    return { applicationId: id, name, arn };
  }

  #update({ applicationId, clientToken: _token, ...patch }: Update): object {
    const application = this.#application({ applicationId });
    limits.checkSettings(patch);
    application.settings = updatedSettings(application, patch);
    return { application: applicationDetails(application) };
  }

  #stop(application: EmrApplication): object {
    if (application.openRuns.size > 0) {
      throw invalid(`Application ${application.id} cannot be stopped while it has active job runs.`);
    }
    return this.#move(application, ['STARTING', 'STARTED'], 'STOPPING');
  }

  #move(application: EmrApplication, from: EmrApplication['state'][], to: EmrApplication['state']): object {
    if (!from.includes(application.state)) throw wrongState(application, from);
    Object.assign(application, { state: to, since: this.now() });
    return {};
  }

  #startRun(request: JobRunRequest): object {
    const application = this.#application(request);
    const tags = { ...request.tags };
    limits.checkRun(request, application);
    limits.checkTags(tags);
    if (application.state !== 'STARTING' && application.state !== 'STARTED') {
      if (!application.settings.autoStartConfiguration?.enabled) throw wrongState(application, ['STARTING', 'STARTED']);
      this.#move(application, ['CREATED', 'STOPPED'], 'STARTING');
    }
    const id = `00fr${String(this.runs.length + 1).padStart(12, '0')}`;
    const arn = `${application.arn}/jobruns/${id}`;
    const run: EmrRun = {
      ...{ id, arn, application, applicationId: application.id, request, tags },
      ...{ state: 'SUBMITTED', stateDetails: '', createdAt: this.now(), since: this.now() },
    };
    this.runs.push(run);
    this.#runsById.set(id, run);
    application.openRuns.add(run);
    return { applicationId: application.id, jobRunId: id, arn };
  }

  #listRuns({ states, createdAtAfter = 0, ...input }: RunFilter): object {
    const application = this.#application(input);
    limits.number('states', states?.length, 0, 8);
    const after = typeof createdAtAfter === 'number' ? createdAtAfter * 1000 : createdAtAfter.getTime();
    const isListed = (run: EmrRun): boolean =>
      run.application === application &&
      run.createdAt > after &&
      run.createdAt + this.listingLagMs <= this.now() &&
      (states?.includes(run.state) ?? true);
    const { items, nextToken } = pageOf(this.runs.toReversed(), isListed, input, this.pageSize);
    return { jobRuns: items.map(runSummary), nextToken };
  }

  #application({ applicationId }: { applicationId: string }): EmrApplication {
    const application = this.applications.find(({ id }) => id === applicationId);
    if (!application) throw notFound(`Application ${applicationId} does not exist`);
    return application;
  }

  #run({ applicationId, jobRunId }: RunInput): EmrRun {
    const run = this.#runsById.get(jobRunId);
    if (run?.applicationId !== applicationId) throw notFound(`Job run ${jobRunId} does not exist`);
    return run;
  }

  #tagged({ resourceArn }: { resourceArn: string }): { tags: Record<string, string> } {
    const resource = [...this.applications, ...this.runs].find(({ arn }) => arn === resourceArn);
    if (!resource) throw notFound(`Resource ${resourceArn} does not exist`);
    return resource;
  }
}

const succeed: Executor = (_run, finish) => {
  finish({ state: 'SUCCESS' });
};

function wrongState({ id, state }: EmrApplication, allowed: string[]): ServiceError {
  return invalid(
    `Application ${id} must be in one of the following statuses: [${allowed.join(', ')}]. Current status: ${state}`,
  );
}
