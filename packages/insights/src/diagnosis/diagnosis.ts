import type { Instant } from '@runyard/core';
import type { CheckResult } from '@runyard/reconciler';
import type { KnownFailure } from './signatures/signature.ts';
import type { Exception, Frame } from './traces/trace.ts';

/** What went wrong with an attempt, and what mends it. Secrets are masked throughout, and values unless asked for. */
export interface Diagnosis {
  job: string;
  runTime: Instant;
  attemptId: string;
  outcome: 'open' | 'published' | 'superseded' | 'cancelled' | 'failed';
  /** The attempt's own words for how it ended. */
  message?: string;
  exception?: Exception;
  /** The user's own line. Its file is given as in the repository, where that can be told. */
  frame?: Frame;
  failedChecks: CheckResult[];
  /** What the job printed last, where it failed with no exception. */
  lastOutput: string[];
  /** Left out where nothing is wrong. */
  finding?: KnownFailure;
  /** The folder of the job run's logs, if it got so far. */
  logs?: string;
  /** What could not be read, or was left out. */
  notes: string[];
}
