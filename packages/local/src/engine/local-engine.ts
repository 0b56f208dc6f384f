import { availableParallelism } from 'node:os';
import { type ApplicationSettings, type LocalEnvironment, logsLocation } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { type ApplicationRequest, type JobRunRequest, logUriOf } from '@runyard/emr';
import type { Engine, JobRun, LiveApplication, Reply, RunRef, RunSummary, Store } from '@runyard/reconciler';
import type { OnProgress } from '../toolchain/cache.ts';
import { provideToolchain, type Toolchain } from '../toolchain/toolchain.ts';
import { Applications, asLive, type LocalApplication } from './applications.ts';
import { idFor } from './ids.ts';
import { launchOf } from './launch.ts';
import { Runs } from './runs.ts';
import { readSubmission } from './submission.ts';

export interface LocalOptions {
  /** Hears of slow work, such as installing Spark. */
  onProgress: OnProgress;
  /** The folder of the Python that Runyard ships. */
  pythonFolder: string;
}

/** The `Engine` on `spark-submit`. It takes the requests that EMR Serverless does. */
export class LocalEngine implements Engine {
  readonly name = 'local';
  readonly pollMs = 100;
  readonly maxConcurrentRuns = Math.max(2, Math.floor(availableParallelism() / 2));
  private readonly environment: LocalEnvironment;
  private readonly onProgress: OnProgress;
  private readonly applications: Applications;
  private readonly runs: Runs;
  private readonly toolchains = new Map<string, Promise<Toolchain>>();

  constructor(store: Store, environment: LocalEnvironment, { onProgress, pythonFolder }: LocalOptions) {
    this.environment = environment;
    this.onProgress = onProgress;
    this.applications = new Applications(store, `${environment.home}engine/applications/`);
    this.runs = new Runs(store, `${environment.home}engine/runs/`, pythonFolder);
  }

  async listApplications(): Promise<{ id: string; name?: string }[]> {
    return (await this.applications.list()).map(({ id, name }) => ({ id, name }));
  }

  async getApplication(id: string): Promise<LiveApplication | undefined> {
    const application = await this.applications.get(id);
    return application && asLive(application);
  }

  async createApplication(request: ApplicationRequest): Promise<Reply<{ id: string }>> {
    return { kind: 'done', id: await this.applications.create(request) };
  }

  /** In any state, since a job run has taken what it needs of its application when it starts. */
  updateApplication(id: string, patch: Partial<ApplicationSettings>): Promise<Reply> {
    return this.change(id, ({ settings }) => ({ settings: { ...settings, ...patch } }));
  }

  async tagApplication({ id }: LiveApplication, set: Record<string, string>, remove: string[]): Promise<void> {
    await this.change(id, ({ tags }) => ({
      tags: Object.fromEntries(Object.entries({ ...tags, ...set }).filter(([key]) => !remove.includes(key))),
    }));
  }

  startApplication(id: string): Promise<Reply> {
    return this.change(id, () => ({ state: 'STARTED' }));
  }

  stopApplication(id: string): Promise<Reply> {
    return this.shutDown(id, 'STOPPED');
  }

  deleteApplication(id: string): Promise<Reply> {
    return this.shutDown(id, 'TERMINATED');
  }

  async startRun(request: JobRunRequest): Promise<Reply<{ id: string }>> {
    const run = { applicationId: request.applicationId, id: idFor(request.applicationId, request.clientToken) };
    if (await this.runs.get(run)) return { kind: 'done', id: run.id };
    const application = await this.applications.get(request.applicationId);
    if (!application) return noSuchApplication(request.applicationId);
    const submission = readSubmission(request, application.settings, process.env);
    if ('why' in submission) return { kind: 'rejected', why: submission.why };

    const toolchain = await this.toolchainFor(application.settings.releaseLabel);
    const logs = this.logsOf(request, run);
    await this.runs.start(run, request, launchOf(submission, toolchain, { logs, sharedBy: this.maxConcurrentRuns }));
    return { kind: 'done', id: run.id };
  }

  getRun(run: RunRef): Promise<JobRun | undefined> {
    return this.runs.get(run);
  }

  async listRuns(applicationId: string, createdAfter: Instant): Promise<RunSummary[]> {
    return (await this.runs.list(applicationId)).filter((run) => run.startedAt >= createdAfter);
  }

  async listOpenRuns(applicationId: string): Promise<RunSummary[]> {
    return (await this.runs.list(applicationId)).filter(({ state }) => state === 'RUNNING' || state === 'CANCELLING');
  }

  cancelRun(run: RunRef, options?: { graceSeconds?: number }): Promise<void> {
    return this.runs.cancel(run, options?.graceSeconds);
  }

  async dashboardUrl(): Promise<undefined> {
    return undefined;
  }

  private async change(id: string, changes: (current: LocalApplication) => Partial<LocalApplication>): Promise<Reply> {
    return (await this.applications.change(id, changes)) ? { kind: 'done' } : noSuchApplication(id);
  }

  private async shutDown(id: string, state: 'STOPPED' | 'TERMINATED'): Promise<Reply> {
    if ((await this.listOpenRuns(id)).length > 0) return { kind: 'later', why: 'It has job runs that have not ended.' };
    await this.applications.change(id, () => ({ state }));
    return { kind: 'done' };
  }

  /** A failure is kept as well, so that one pass does not try an install again for each job. */
  private toolchainFor(releaseLabel: string): Promise<Toolchain> {
    const toolchain = this.toolchains.get(releaseLabel) ?? provideToolchain(releaseLabel, this.onProgress);
    this.toolchains.set(releaseLabel, toolchain);
    return toolchain;
  }

  private logsOf(request: JobRunRequest, { applicationId, id }: RunRef): string {
    const asked = logUriOf(request);
    const root = asked?.startsWith('/') ? asked : logsLocation(this.environment);
    return `${root}applications/${applicationId}/jobs/${id}/`;
  }
}

function noSuchApplication(id: string): { kind: 'rejected'; why: string } {
  return { kind: 'rejected', why: `There is no application ${id}.` };
}
