import type { JobRecord, Run } from './ledger/documents/index.ts';

/** The jobs that an operation is about. */
export interface Selection {
  has(job: string): boolean;
  /** Only then can the absence of something from the catalog mean that it was removed. */
  isEverything: boolean;
}

/** Picks out the runs that an operation is about. */
export type RunMatcher = (record: JobRecord, run: Run) => boolean;

export function selectionOf(jobs: Iterable<string> | undefined): Selection {
  const names = jobs && new Set(jobs);
  return { has: (job) => names?.has(job) ?? true, isEverything: names === undefined };
}
