import type { CodeFile, Job, JobCode } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import type { AlertSink } from './alerts.ts';
import type { Engine } from './engine.ts';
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
  alerts: AlertSink[];
  repository: Repository;
  clock: Clock;
  host: Host;
}

/** The checkout that the catalog was read from. */
export interface Repository {
  /** The full id, with `-dirty` added if the catalog has uncommitted changes; `uncommitted` where there is none. */
  commit: string;
  /** Whether this checkout is older than that commit. Always false where going back is allowed, as in `local`. */
  isBehind(commit: string): Promise<boolean>;
  codeOf(job: Job): Promise<JobCode>;
  /** The Spark program that counts and checks an output's rows. */
  inspector(): Promise<Pick<CodeFile, 'key' | 'read'>>;
}

/** Whether a `Repository`'s `commit` tells what the checkout held. */
export function isExact(commit: string): boolean {
  return commit !== 'uncommitted' && !commit.endsWith('-dirty');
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
