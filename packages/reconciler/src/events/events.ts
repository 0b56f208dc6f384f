import type { Instant } from '@runyard/core';
import type { ClosedAttempt } from '../ledger/documents/index.ts';
import type { Step } from './steps.ts';

/** What the reconciler tells its caller as it works. */
export type Event =
  | { kind: 'step'; step: Step }
  | { kind: 'waiting-for-lease'; holder: string }
  /** The engine's state of a job run, whenever it is another than when last seen. */
  | { kind: 'job-run'; job: string; runTime: Instant; attemptId: string; purpose: 'main' | 'inspection'; state: string }
  | ({ kind: 'attempt-ended' } & EndedAttempt)
  | ({ kind: 'run-waiting' } & WaitingRun)
  | ({ kind: 'problem' } & Problem)
  /** Worth knowing, and no reason to fail. */
  | { kind: 'warning'; message: string };

export interface EndedAttempt {
  jobId: string;
  attempt: ClosedAttempt;
  /** Set if another attempt follows. */
  retryAt?: Instant;
  failedForGood: boolean;
}

export interface WaitingRun {
  job: string;
  runTime: Instant;
  reason: string;
  /** Nothing that is under way will let it start. */
  stuck: boolean;
  /** It has been stuck for over a day, so passes look at it only now and then. */
  resting?: true;
}

/** Something that held up part of a pass. The rest went on. */
export interface Problem {
  /** For people, such as `job sensor-status` or `table gold.sensor_status`. */
  subject: string;
  message: string;
  hint?: string;
  /** It may well be gone at the next pass. */
  transient: boolean;
}
