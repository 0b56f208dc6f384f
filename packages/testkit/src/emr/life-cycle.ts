import type { EmrApplication, EmrRun, Execution, Executor, Outcome, Timings } from './state.ts';

const MINUTE_MS = 60_000;

/** Moves applications and job runs through their states. It has no timers: `advance` catches up with the clock. */
export class LifeCycle {
  readonly #executions = new Map<EmrRun, Execution>();
  readonly #world: { now(): number; timings: Timings; executor: Executor };

  constructor(world: { now(): number; timings: Timings; executor: Executor }) {
    this.#world = world;
  }

  advance(application: EmrApplication): void {
    this.#advanceApplication(application);
    let active = [...application.openRuns].filter((run) => !isWaiting(run)).length;
    for (const run of [...application.openRuns]) {
      if (isWaiting(run) && application.state === 'STARTED') {
        const hasRoom = active < (application.settings.schedulerConfiguration?.maxConcurrentRuns ?? Infinity);
        if (hasRoom) active += 1;
        this.#admit(run, hasRoom);
      }
      this.#advanceRun(run);
    }
  }

  cancel(run: EmrRun, why: string, graceSeconds?: number): void {
    if (run.state === 'CANCELLING') return;
    Object.assign(run, { state: 'CANCELLING', stateDetails: why, since: this.#world.now(), graceSeconds });
    this.#executions.get(run)?.cancel(graceSeconds);
  }

  finish(run: EmrRun, { state, stateDetails = '' }: Outcome): void {
    if (!run.application.openRuns.delete(run)) return;
    const now = this.#world.now();
    Object.assign(run, { state, stateDetails, since: now, endedAt: now });
    run.application.lastBusyAt = now;
    this.#executions.delete(run);
  }

  #advanceApplication(application: EmrApplication): void {
    const { createMs, startMs, stopMs } = this.#world.timings;
    const move = (from: EmrApplication['state'], to: EmrApplication['state'], afterMs: number): void => {
      if (application.state !== from || this.#world.now() < application.since + afterMs) return;
      application.state = to;
      application.since += afterMs;
    };
    move('CREATING', 'CREATED', createMs);
    move('STARTING', 'STARTED', startMs);

    const { autoStopConfiguration: autoStop, imageConfiguration: image } = application.settings;
    if (application.state === 'STARTED' && image?.applicationLevelDigestResolution) {
      image.resolvedImageDigest = `sha256:${'0'.repeat(64)}`;
    }
    if (autoStop?.enabled && application.openRuns.size === 0) {
      const busyMs = Math.max(0, application.lastBusyAt - application.since);
      move('STARTED', 'STOPPING', busyMs + (autoStop.idleTimeoutMinutes ?? 15) * MINUTE_MS);
    }
    move('STOPPING', 'STOPPED', stopMs);
  }

  #admit(run: EmrRun, hasRoom: boolean): void {
    if (hasRoom) {
      run.since = run.state === 'QUEUED' ? this.#world.now() : Math.max(run.since, run.application.since);
      run.state = 'SCHEDULED';
      return;
    }
    run.state = 'QUEUED';
    const timeoutMinutes = run.application.settings.schedulerConfiguration?.queueTimeoutMinutes ?? Infinity;
    if (this.#world.now() >= run.createdAt + timeoutMinutes * MINUTE_MS) {
      this.finish(run, { state: 'FAILED', stateDetails: 'Job run timed out in the queue.' });
    }
  }

  #advanceRun(run: EmrRun): void {
    const { timings, executor } = this.#world;
    const hasLasted = (ms: number): boolean => this.#world.now() >= run.since + ms;
    if (run.state === 'SCHEDULED' && hasLasted(timings.launchMs)) {
      run.state = 'RUNNING';
      run.startedAt = run.since = this.#world.now();
      const execution = executor(run, (outcome) => {
        this.finish(run, outcome);
      });
      if (execution && run.endedAt === undefined) this.#executions.set(run, execution);
    }
    const timeoutMinutes = run.request.mode === 'STREAMING' ? 0 : (run.request.executionTimeoutMinutes ?? 720);
    if (run.state === 'RUNNING' && timeoutMinutes > 0 && hasLasted(timeoutMinutes * MINUTE_MS)) {
      this.cancel(run, `Job run exceeded its execution timeout of ${timeoutMinutes} minutes.`);
    }
    if (run.state === 'CANCELLING' && hasLasted(timings.cancelMs)) {
      this.finish(run, { state: 'CANCELLED', stateDetails: run.stateDetails });
    }
  }
}

function isWaiting(run: EmrRun): boolean {
  return run.state === 'SUBMITTED' || run.state === 'QUEUED';
}
