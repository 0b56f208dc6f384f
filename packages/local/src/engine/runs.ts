import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Instant, instantAt } from '@runyard/core';
import type { JobRunRequest } from '@runyard/emr';
import { type JobRun, PortError, type RunRef, type Store } from '@runyard/reconciler';
import * as v from 'valibot';
import { startOf } from '../processes.ts';
import { Documents } from '../store/documents.ts';
import { asPortError, unlessMissing } from '../store/faults.ts';
import type { Launch } from './launch.ts';

const RunFile = v.object({
  name: v.string(),
  /** The runs of an earlier Runyard lack it. */
  request: v.optional(
    v.custom<NonNullable<JobRun['request']>>((value) => v.is(v.object({ jobDriver: v.object({}) }), value)),
  ),
  createdAt: v.string(),
  supervisor: v.object({ pid: v.number(), start: v.string() }),
});

const ResultFile = v.object({
  state: v.picklist(['SUCCESS', 'FAILED', 'CANCELLED']),
  stateDetails: v.optional(v.string()),
  endedAt: v.optional(v.string()),
  usage: v.optional(v.object({ vcpuHours: v.number(), memoryGbHours: v.number(), storageGbHours: v.number() })),
});

const CancelFile = v.object({ graceSeconds: v.number() });

/** Time for Spark's shutdown hooks to close the event log. */
const DEFAULT_GRACE_SECONDS = 5;

/**
 * Job runs, each a folder and a detached process, python/supervise_run.py, that outlives the reconciler.
 *
 * - `run.json` is created once, and names the one supervisor that may go ahead. From then on the job run exists.
 * - `cancel.json` asks the supervisor to stop it.
 * - `result.json` is the supervisor's last word.
 */
export class Runs {
  private readonly folder: string;
  private readonly supervisor: string;
  private readonly runs: Documents<typeof RunFile>;
  private readonly results: Documents<typeof ResultFile>;
  private readonly cancels: Documents<typeof CancelFile>;

  constructor(store: Store, folder: string, pythonFolder: string) {
    this.folder = folder;
    this.supervisor = join(pythonFolder, 'supervise_run.py');
    this.runs = new Documents(store, RunFile);
    this.results = new Documents(store, ResultFile);
    this.cancels = new Documents(store, CancelFile);
  }

  /**
   * The supervisor waits for its standard input to close, which happens too if this process is killed, and then goes
   * ahead only if `run.json` names it. So whatever dies when, a job run that exists starts exactly once (P3).
   */
  async start(
    run: RunRef,
    { name, jobDriver, configurationOverrides, tags }: JobRunRequest,
    launch: Launch,
  ): Promise<void> {
    const child = spawn(launch.python, ['-I', this.supervisor, this.folderOf(run)], {
      cwd: '/',
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    try {
      await once(child, 'spawn');
      child.unref();
      // The write's callback hears of a broken pipe.
      child.stdin.on('error', () => undefined);
      await new Promise<void>((resolve, reject) => {
        child.stdin.write(JSON.stringify(launch), (error) => (error ? reject(error) : resolve()));
      });
      const { pid } = child;
      const start = pid && startOf(pid);
      if (!pid || !start) throw new PortError('refused', `${launch.python} could not run ${this.supervisor}.`);
      const createdAt = instantAt(Date.now());
      await this.runs.create(`${this.folderOf(run)}run.json`, {
        name,
        request: { jobDriver, configurationOverrides, tags },
        createdAt,
        supervisor: { pid, start },
      });
    } catch (error) {
      throw asPortError(error, 'start Spark');
    } finally {
      child.stdin?.destroy();
    }
  }

  async get({ applicationId, id }: RunRef): Promise<(JobRun & { startedAt: Instant }) | undefined> {
    const folder = this.folderOf({ applicationId, id });
    const run = await this.runs.read(`${folder}run.json`);
    if (!run) return undefined;
    const known = { applicationId, id, name: run.name, request: run.request, startedAt: run.createdAt };
    const result = await this.results.read(`${folder}result.json`);
    if (result) return { ...known, ...result };
    if (startOf(run.supervisor.pid) === run.supervisor.start) {
      return { ...known, state: (await this.cancels.read(`${folder}cancel.json`)) ? 'CANCELLING' : 'RUNNING' };
    }
    // It may have written its result, and exited, between those two looks.
    const stateDetails = "The job run's process vanished. It was killed, or the machine restarted.";
    return { ...known, ...((await this.results.read(`${folder}result.json`)) ?? { state: 'FAILED', stateDetails }) };
  }

  async list(applicationId: string): Promise<(JobRun & { startedAt: Instant })[]> {
    const ids = unlessMissing(() => readdirSync(this.folder + applicationId)) ?? [];
    const runs = await Promise.all(ids.map((id) => this.get({ applicationId, id })));
    return runs.filter((run) => run !== undefined);
  }

  async cancel(run: RunRef, graceSeconds = DEFAULT_GRACE_SECONDS): Promise<void> {
    if ((await this.get(run))?.state !== 'RUNNING') return;
    await this.cancels.create(`${this.folderOf(run)}cancel.json`, { graceSeconds });
  }

  private folderOf({ applicationId, id }: RunRef): string {
    return `${this.folder}${applicationId}/${id}/`;
  }
}
