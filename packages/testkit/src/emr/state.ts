import type { ApplicationSettings } from '@runyard/catalog';
import type { JobRunRequest } from '@runyard/emr';

/** Times are in milliseconds since the epoch. */
export interface EmrApplication {
  id: string;
  arn: string;
  name?: string;
  state: 'CREATING' | 'CREATED' | 'STARTING' | 'STARTED' | 'STOPPING' | 'STOPPED' | 'TERMINATED';
  /** As the service spells them, with its defaults filled in. */
  settings: EmrSettings;
  tags: Record<string, string>;
  createdAt: number;
  /** When it entered its state. */
  since: number;
  lastBusyAt: number;
  /** Oldest first. */
  openRuns: Set<EmrRun>;
}

export interface EmrSettings extends Pick<
  ApplicationSettings,
  | 'releaseLabel'
  | 'architecture'
  | 'maximumCapacity'
  | 'initialCapacity'
  | 'autoStartConfiguration'
  | 'autoStopConfiguration'
  | 'schedulerConfiguration'
  | 'networkConfiguration'
  | 'runtimeConfiguration'
  | 'monitoringConfiguration'
> {
  type: string;
  imageConfiguration?: Image;
  workerTypeSpecifications?: Record<string, { imageConfiguration?: Image }>;
  interactiveConfiguration?: Record<string, boolean>;
  [field: string]: unknown;
}

export interface Image {
  imageUri?: string;
  applicationLevelDigestResolution?: boolean;
  resolvedImageDigest?: string;
}

export interface EmrRun {
  id: string;
  arn: string;
  applicationId: string;
  application: EmrApplication;
  request: JobRunRequest;
  state: 'SUBMITTED' | 'QUEUED' | 'SCHEDULED' | 'RUNNING' | 'CANCELLING' | Outcome['state'];
  stateDetails: string;
  tags: Record<string, string>;
  createdAt: number;
  since: number;
  startedAt?: number;
  endedAt?: number;
  /** The grace period that a cancellation asked for. */
  graceSeconds?: number;
}

export interface Outcome {
  state: 'SUCCESS' | 'FAILED' | 'CANCELLED';
  stateDetails?: string;
}

/**
 * Does a job run's work. It is called as the run turns `RUNNING`, and ends the run by calling `finish`, at once or
 * later. Even after `cancel` it may finish first, in any state.
 */
export type Executor = (run: EmrRun, finish: (outcome: Outcome) => void) => void | Execution;

export interface Execution {
  cancel(graceSeconds?: number): void;
}

/** How long each passing state lasts. */
export interface Timings {
  createMs: number;
  startMs: number;
  stopMs: number;
  launchMs: number;
  cancelMs: number;
}
