import type { PlanInfo, SparkEvent, TaskEnd } from './events.ts';
import { readPlan, type PlanFacts } from './plans.ts';
import { StageTally, type StageProfile } from './stages.ts';

/** What a job run's event log says of how it ran. */
export interface RunProfile extends PlanFacts {
  /** False if the log is cut short or has events that could not be read. */
  isWhole: boolean;
  durationMs: number;
  conf: Record<string, string>;
  /** Summed over all tasks. */
  tasks: { count: number; runMs: number; cpuMs: number; gcMs: number; shuffleMs: number; spilledBytes: number };
  /** Each executor's cores times its life. */
  coreMs: number;
  peakExecutors: number;
  /** The most heap that any executor was seen to use. Zero if it was never sampled. */
  peakHeapBytes: number;
  /** Those that took longest. */
  stages: StageProfile[];
}

/** A stream runs queries without end. Past twice this many, only this many of the largest stages or writes are kept. */
const KEPT = 500;

/** Folds events into a profile. It holds on to a stage or a query only while that is running. */
export class Profiler {
  readonly #profile: RunProfile = {
    isWhole: false,
    durationMs: 0,
    conf: {},
    tasks: { count: 0, runMs: 0, cpuMs: 0, gcMs: 0, shuffleMs: 0, spilledBytes: 0 },
    coreMs: 0,
    peakExecutors: 0,
    peakHeapBytes: 0,
    stages: [],
    writes: [],
    shuffleJoins: [],
    pythonUdfs: [],
    runsPython: false,
  };
  readonly #stages = new Map<number, StageTally>();
  readonly #plans = new Map<number, PlanInfo>();
  readonly #metrics = new Map<number, number>();
  readonly #executors = new Map<string, { cores: number; since: number }>();
  #startedAt: number | undefined;
  #latestAt = 0;
  #hasEnded = false;

  add(event: SparkEvent): void {
    if ('Timestamp' in event) this.#latestAt = Math.max(this.#latestAt, event.Timestamp);
    switch (event.Event) {
      case 'SparkListenerApplicationStart':
        this.#startedAt ??= event.Timestamp;
        this.#hasEnded = false;
        break;
      case 'SparkListenerApplicationEnd':
        this.#hasEnded = true;
        break;
      case 'SparkListenerEnvironmentUpdate':
        this.#profile.conf = { ...event['Spark Properties'] };
        break;
      case 'SparkListenerExecutorAdded':
        this.#executors.set(event['Executor ID'], {
          cores: event['Executor Info']['Total Cores'],
          since: event.Timestamp,
        });
        this.#profile.peakExecutors = Math.max(this.#profile.peakExecutors, this.#executors.size);
        break;
      case 'SparkListenerExecutorRemoved':
        this.#endExecutor(event['Executor ID']);
        break;
      case 'SparkListenerTaskEnd':
        this.#endTask(event);
        break;
      case 'SparkListenerStageCompleted': {
        const stage = event['Stage Info'];
        this.#latestAt = Math.max(this.#latestAt, stage['Completion Time'] ?? 0);
        if (this.#plans.size > 0) for (const { ID, Value } of stage.Accumulables) this.#metrics.set(ID, Number(Value));
        this.#endStage(stage['Stage ID'], stage['Stage Name']);
        break;
      }
      case 'org.apache.spark.sql.execution.ui.SparkListenerSQLExecutionStart':
      case 'org.apache.spark.sql.execution.ui.SparkListenerSQLAdaptiveExecutionUpdate':
        this.#plans.set(event.executionId, event.sparkPlanInfo);
        break;
      case 'org.apache.spark.sql.execution.ui.SparkListenerDriverAccumUpdates':
        for (const [id, value] of event.accumUpdates) this.#metrics.set(id, value);
        break;
      case 'org.apache.spark.sql.execution.ui.SparkListenerSQLExecutionEnd':
        this.#endQuery(event.executionId);
        break;
    }
  }

  finish(everyEventRead: boolean): RunProfile {
    for (const id of this.#stages.keys()) this.#endStage(id, 'unfinished');
    for (const id of this.#plans.keys()) this.#endQuery(id);
    for (const id of this.#executors.keys()) this.#endExecutor(id);
    const durationMs = this.#latestAt - (this.#startedAt ?? this.#latestAt);
    return { ...this.#profile, durationMs, isWhole: everyEventRead && this.#hasEnded };
  }

  #endTask(event: TaskEnd): void {
    const metrics = event['Task Metrics'];
    if (!metrics) return;
    const profile = this.#profile;
    const { tasks } = profile;
    tasks.shuffleMs +=
      metrics['Shuffle Read Metrics']['Fetch Wait Time'] + metrics['Shuffle Write Metrics']['Shuffle Write Time'] / 1e6;
    tasks.count++;
    tasks.runMs += metrics['Executor Run Time'];
    tasks.cpuMs += metrics['Executor CPU Time'] / 1e6;
    tasks.gcMs += metrics['JVM GC Time'];
    tasks.spilledBytes += metrics['Disk Bytes Spilled'];
    profile.peakHeapBytes = Math.max(profile.peakHeapBytes, event['Task Executor Metrics']?.JVMHeapMemory ?? 0);
    if (event['Task End Reason'].Reason !== 'Success') return;
    const tally = this.#stages.get(event['Stage ID']) ?? new StageTally();
    this.#stages.set(event['Stage ID'], tally);
    tally.add(metrics);
  }

  #endStage(id: number, name: string): void {
    const tally = this.#stages.get(id);
    if (!tally) return;
    this.#stages.delete(id);
    this.#profile.stages.push(tally.finish(id, name));
    trim(this.#profile.stages, (stage) => stage.longest.ms);
  }

  #endQuery(id: number): void {
    const plan = this.#plans.get(id);
    if (!plan) return;
    this.#plans.delete(id);
    readPlan(plan, this.#metrics, this.#profile);
    trim(this.#profile.writes, (write) => write.files);
    trim(this.#profile.shuffleJoins, (join) => join.largerBytes);
    if (this.#plans.size === 0) this.#metrics.clear();
  }

  #endExecutor(id: string): void {
    const executor = this.#executors.get(id);
    if (executor) this.#profile.coreMs += executor.cores * (this.#latestAt - executor.since);
    this.#executors.delete(id);
  }
}

function trim<Item>(items: Item[], weightOf: (item: Item) => number): void {
  if (items.length > 2 * KEPT) items.sort((a, b) => weightOf(b) - weightOf(a)).splice(KEPT);
}
