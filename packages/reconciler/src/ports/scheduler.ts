import type { Cadence } from '@runyard/core';

/** Wakes the reconciler when a job is due. A wake-up carries no work, so an extra or a lost one does no harm. */
export interface Scheduler {
  /** Pure. Cadences with the same firing times share their wake-ups. */
  wakeUpsFor(cadences: readonly Cadence[]): WakeUp[];
  /** The names of the wake-ups that are ours. */
  list(): Promise<string[]>;
  /** Whether it exists, is enabled and is otherwise as `put` would leave it. */
  isIntact(wakeUp: WakeUp): Promise<boolean>;
  /** Creates or overwrites. */
  put(wakeUp: WakeUp): Promise<void>;
  /** A missing one counts as removed. */
  remove(name: string): Promise<void>;
}

export interface WakeUp {
  /** Follows from the expression and the zone, so that a listing shows what is missing. */
  name: string;
  expression: string;
  timezone: string;
}
