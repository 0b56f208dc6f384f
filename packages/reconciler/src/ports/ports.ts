import type { Instant } from '@runyard/core';
import type { JobRunRequest } from '@runyard/emr';
import type { AlertSink } from './alerts.ts';
import type { Engine } from './engine.ts';
import type { Repository } from './repository.ts';
import type { Scheduler } from './scheduler.ts';
import type { Store } from './store.ts';
import type { Tables } from './tables.ts';

/** All that the reconciler can do to the world, or learn from it. */
export interface Ports {
  store: Store;
  engine: Engine;
  tables: Tables;
  /** Left out where nothing wakes the reconciler. */
  scheduler?: Scheduler;
  /** Tells a watcher outside the workflow that a pass went through. Left out where there is none. */
  heartbeat?: () => Promise<void>;
  /** Names the exception that ended a job run, with no value from its message. An engine's own words may not. */
  exceptionInLog?: (run: { request: JobRunRequest; jobRunId?: string }) => Promise<string | undefined>;
  alerts: AlertSink[];
  repository: Repository;
  clock: Clock;
  host: Host;
}

/** On AWS it gives the service's time, whatever the host's is. */
export interface Clock {
  now(): Instant;
  sleep(ms: number): Promise<void>;
  /** Ticks in the background, until the function that it gives is called. It keeps no process alive. */
  every?(ms: number, tick: () => void): () => void;
}

/** The process that the reconciler runs in. */
export interface Host {
  /** Equal for two processes only if they can see each other's process ids. */
  name: string;
  pid: number;
  isAlive(pid: number): boolean;
  /** Random text of `[0-9a-z]`. */
  randomText(length: number): string;
}
